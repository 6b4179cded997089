apiVersion: v2
name: laminate
description: Layered configuration, kept current as ConfigMaps and Secrets in every namespace.
type: application
version: 0.1.0
appVersion: 0.1.0
