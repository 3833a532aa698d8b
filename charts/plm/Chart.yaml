apiVersion: v2
name: plm
description: Controls parts, BOMs and changes, and says which revision belongs in which unit.
type: application
version: 0.1.0
appVersion: 0.1.0
kubeVersion: ">=1.30.0-0"
