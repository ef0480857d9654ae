apiVersion: v2
name: squidpilot
description: A Squid cache with squidpilot beside it, alone or as a CARP array.
type: application
version: 0.2.0
appVersion: 0.2.0
