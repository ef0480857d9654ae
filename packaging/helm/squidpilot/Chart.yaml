apiVersion: v2
name: squidpilot
description: A Squid cache with squidpilot beside it, alone or as a CARP array.
type: application
version: 0.1.0
appVersion: 0.1.0
