<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
  xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>io.squidpilot</groupId>
    <artifactId>squidpilot</artifactId>
    <version>0.1.0</version>
  </parent>
  <artifactId>harness</artifactId>
  <description>Private Squids and origins for the demo, the end-to-end tests and the benchmarks. Not shipped.</description>

  <dependencies>
    <dependency>
      <groupId>io.squidpilot</groupId>
      <artifactId>admin-cli</artifactId>
    </dependency>
    <dependency>
      <groupId>org.awaitility</groupId>
      <artifactId>awaitility</artifactId>
      <version>4.4.0</version>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>org.seleniumhq.selenium</groupId>
      <artifactId>selenium-chrome-driver</artifactId>
      <scope>test</scope>
    </dependency>
  </dependencies>

  <build>
    <finalName>harness</finalName>
  </build>
</project>
