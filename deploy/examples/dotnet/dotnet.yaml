# Variables in the spelling that .NET binds to its configuration. Use the ConfigMap with envFrom.
apiVersion: v1
kind: Namespace
metadata:
  name: dotnet
---
apiVersion: laminate.dev/v1alpha1
kind: EnvironmentProfile
metadata: { name: dotnet-prod }
spec:
  namespaces: { names: [dotnet] }
---
apiVersion: laminate.dev/v1alpha1
kind: ConfigLayer
metadata: { name: gateway, namespace: dotnet }
spec:
  defaults:
    Logging: { LogLevel: { Default: Debug } }
    Hosts: [{ Name: primary, Port: 443 }]
  environments:
    dotnet-prod:
      Logging: { LogLevel: { Default: Warning } }
      Hosts: { $append: [{ Name: standby, Port: 8443 }] }
  outputs:
    - { kind: ConfigMap, env: { separator: __, keyCase: preserve, lists: Index }, restart: true }
