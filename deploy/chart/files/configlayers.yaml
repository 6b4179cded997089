# Generated from src/api by `make generate`.
apiVersion: apiextensions.k8s.io/v1
kind: CustomResourceDefinition
metadata:
  name: configlayers.laminate.dev
spec:
  group: laminate.dev
  scope: Namespaced
  names:
    kind: ConfigLayer
    plural: configlayers
    singular: configlayer
    shortNames:
      - cl
    categories:
      - laminate
  versions:
    - name: v1alpha1
      served: true
      storage: true
      subresources:
        status: {}
      additionalPrinterColumns:
        - name: Ready
          type: string
          jsonPath: .status.conditions[?(@.type=="Ready")].status
        - name: Current
          type: integer
          jsonPath: .status.targets.ready
        - name: Targets
          type: integer
          jsonPath: .status.targets.total
        - name: Revision
          type: string
          jsonPath: .status.revision
          priority: 1
        - name: Reason
          type: string
          jsonPath: .status.conditions[?(@.type=="Ready")].reason
        - name: Message
          type: string
          jsonPath: .status.conditions[?(@.type=="Ready")].message
        - name: Age
          type: date
          jsonPath: .metadata.creationTimestamp
      schema:
        openAPIV3Schema:
          type: object
          description: Configuration written once, with the differences of each environment, kept as ConfigMaps and Secrets.
          properties:
            apiVersion:
              type: string
            kind:
              type: string
            metadata:
              type: object
            spec:
              type: object
              properties:
                extends:
                  type: array
                  items:
                    type: object
                    required:
                      - name
                    properties:
                      name:
                        type: string
                        description: The base's name.
                        maxLength: 253
                        pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                      namespace:
                        type: string
                        description: "The base's namespace. Default: this layer's."
                        maxLength: 63
                        pattern: ^[a-z0-9]([-a-z0-9]*[a-z0-9])?$
                    description: A base layer.
                  description: Layers whose defaults, environments, sources, schema and rules this one takes. Later ones win.
                  maxItems: 32
                shareWith:
                  type: object
                  properties:
                    names:
                      type: array
                      items:
                        type: string
                        description: The name of a namespace.
                        maxLength: 63
                        pattern: ^[a-z0-9]([-a-z0-9]*[a-z0-9])?$
                      description: Namespaces by exact name.
                      maxItems: 20000
                    selector:
                      type: object
                      properties:
                        matchLabels:
                          type: object
                          description: Labels that must all be present with these values.
                          additionalProperties:
                            type: string
                            description: A label value.
                        matchExpressions:
                          type: array
                          items:
                            type: object
                            required:
                              - key
                              - operator
                            properties:
                              key:
                                type: string
                                description: The label key.
                                maxLength: 317
                              operator:
                                type: string
                                description: How the label relates to the values.
                                enum:
                                  - In
                                  - NotIn
                                  - Exists
                                  - DoesNotExist
                              values:
                                type: array
                                items:
                                  type: string
                                  description: A label value.
                                  maxLength: 63
                                description: The values, for In and NotIn.
                                maxItems: 1000
                            description: One requirement on a label.
                          description: Requirements that must all hold.
                          maxItems: 64
                      description: A label selector over namespaces. {} selects all of them.
                  description: 'Other namespaces whose layers may extend this one. Default: none.'
                defaults:
                  type: object
                  description: The values of every environment. They also declare the keys and their types.
                  x-kubernetes-preserve-unknown-fields: true
                  x-kubernetes-map-type: atomic
                environments:
                  type: object
                  description: The differences, keyed by the name of an EnvironmentProfile.
                  additionalProperties:
                    type: object
                    description: Values that merge over the defaults.
                    x-kubernetes-preserve-unknown-fields: true
                    x-kubernetes-map-type: atomic
                    nullable: true
                sources:
                  type: array
                  items:
                    type: object
                    properties:
                      secret:
                        type: object
                        required:
                          - name
                        properties:
                          name:
                            type: string
                            description: Its name. May use the placeholders ctx.environment and ctx.namespace.
                            minLength: 1
                            maxLength: 512
                          key:
                            type: string
                            description: One key, parsed as a file. Without it, all keys become a map. Takes the same placeholders as name.
                            minLength: 1
                            maxLength: 512
                        description: The Secret to read. Its values, and all computed from them, are secret.
                      configMap:
                        type: object
                        required:
                          - name
                        properties:
                          name:
                            type: string
                            description: Its name. May use the placeholders ctx.environment and ctx.namespace.
                            minLength: 1
                            maxLength: 512
                          key:
                            type: string
                            description: One key, parsed as a file. Without it, all keys become a map. Takes the same placeholders as name.
                            minLength: 1
                            maxLength: 512
                        description: The ConfigMap to read.
                      into:
                        type: string
                        description: 'The path at which the data merges. Default: the root.'
                        maxLength: 1024
                      format:
                        type: string
                        description: "How to parse the key. Default: by its extension. With no key, env reads the object's keys as variables."
                        enum:
                          - json
                          - json5
                          - yaml
                          - toml
                          - ini
                          - env
                          - properties
                          - text
                      prefix:
                        type: string
                        description: Read only the names that start with this, and strip it.
                        maxLength: 253
                      optional:
                        type: boolean
                        description: Go on without this source when its object or key is missing.
                      environments:
                        type: array
                        items:
                          type: string
                          description: The name of an EnvironmentProfile.
                          maxLength: 253
                          pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                        description: Use this source only in these environments and their descendants.
                        maxItems: 256
                      from:
                        type: string
                        description: "Where the object is: in the namespace being rendered (Target, the default) or in this layer's (Layer)."
                        enum:
                          - Target
                          - Layer
                      shared:
                        type: boolean
                        description: 'Let layers in other namespaces that extend this one use this "from: Layer" Secret.'
                    description: A Secret or ConfigMap whose data merges over the environment sections.
                    x-kubernetes-validations:
                      - rule: has(self.secret) != has(self.configMap)
                        message: set exactly one of secret and configMap
                  description: Secrets and ConfigMaps to merge in, in order.
                  maxItems: 128
                schema:
                  type: object
                  description: A JSON Schema (draft 7 or 2020-12) for the final values, without private keys.
                  x-kubernetes-preserve-unknown-fields: true
                  x-kubernetes-map-type: atomic
                rules:
                  type: array
                  items:
                    type: object
                    required:
                      - rule
                    properties:
                      rule:
                        type: string
                        description: A CEL expression that must be true. Bare names mean the layer's values.
                        minLength: 1
                        maxLength: 16384
                      when:
                        type: string
                        description: A CEL expression. The rule applies only where it is true.
                        minLength: 1
                        maxLength: 16384
                      message:
                        type: string
                        description: What to tell the author when the rule fails.
                        maxLength: 1024
                      severity:
                        type: string
                        description: 'A Warning is reported but blocks nothing. Default: Error.'
                        enum:
                          - Error
                          - Warning
                    description: A CEL check on the final values.
                  description: CEL checks on the final values.
                  maxItems: 256
                targets:
                  type: object
                  properties:
                    namespaces:
                      type: object
                      properties:
                        names:
                          type: array
                          items:
                            type: string
                            description: The name of a namespace.
                            maxLength: 63
                            pattern: ^[a-z0-9]([-a-z0-9]*[a-z0-9])?$
                          description: Namespaces by exact name.
                          maxItems: 20000
                        selector:
                          type: object
                          properties:
                            matchLabels:
                              type: object
                              description: Labels that must all be present with these values.
                              additionalProperties:
                                type: string
                                description: A label value.
                            matchExpressions:
                              type: array
                              items:
                                type: object
                                required:
                                  - key
                                  - operator
                                properties:
                                  key:
                                    type: string
                                    description: The label key.
                                    maxLength: 317
                                  operator:
                                    type: string
                                    description: How the label relates to the values.
                                    enum:
                                      - In
                                      - NotIn
                                      - Exists
                                      - DoesNotExist
                                  values:
                                    type: array
                                    items:
                                      type: string
                                      description: A label value.
                                      maxLength: 63
                                    description: The values, for In and NotIn.
                                    maxItems: 1000
                                description: One requirement on a label.
                              description: Requirements that must all hold.
                              maxItems: 64
                          description: A label selector over namespaces. {} selects all of them.
                      description: 'Only these namespaces: by name, by selector, or the union.'
                    environments:
                      type: array
                      items:
                        type: string
                        description: The name of an EnvironmentProfile.
                        maxLength: 253
                        pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                      description: Only these environments and their descendants.
                      maxItems: 256
                  description: "Where to render. Default: the layer's own namespace. {} means every namespace that admits the layer."
                outputs:
                  type: array
                  items:
                    type: object
                    required:
                      - kind
                    properties:
                      kind:
                        type: string
                        description: The kind of object.
                        enum:
                          - ConfigMap
                          - Secret
                      name:
                        type: string
                        description: "The object's name. May hold placeholders. Default: the layer's."
                        minLength: 1
                        maxLength: 1024
                      type:
                        type: string
                        description: "A Secret's type: Opaque (the default), or kubernetes.io/ followed by tls, basic-auth, ssh-auth or dockerconfigjson."
                        maxLength: 64
                      labels:
                        type: object
                        description: Labels for the object. The profile's labels win.
                        additionalProperties:
                          type: string
                          description: May hold placeholders.
                      annotations:
                        type: object
                        description: Annotations for the object.
                        additionalProperties:
                          type: string
                          description: May hold placeholders.
                      select:
                        type: string
                        description: All (the default), Plain to leave secret values out, or Secret for only those.
                        enum:
                          - All
                          - Plain
                          - Secret
                      files:
                        type: array
                        items:
                          type: object
                          required:
                            - name
                          properties:
                            name:
                              type: string
                              description: The data key. May hold placeholders.
                              minLength: 1
                              maxLength: 1024
                            from:
                              type: string
                              description: 'The path of the value to write. Default: all that is not private.'
                              maxLength: 1024
                            format:
                              type: string
                              description: "The file's format. Default: by its extension, or text for a string."
                              enum:
                                - json
                                - yaml
                                - toml
                                - properties
                                - ini
                                - env
                                - text
                            keyCase:
                              type: string
                              description: 'How to spell keys. Default: preserve, or constant in an env file.'
                              enum:
                                - preserve
                                - camel
                                - pascal
                                - snake
                                - kebab
                                - constant
                          description: One data key that holds a file.
                        description: Files to write.
                        maxItems: 512
                      env:
                        type: object
                        properties:
                          from:
                            type: string
                            description: 'The path of the value to write. Default: all that is not private.'
                            maxLength: 1024
                          prefix:
                            type: string
                            description: Put before every name.
                            maxLength: 253
                          separator:
                            type: string
                            description: 'Put between the segments of a path. Default: _'
                            maxLength: 8
                          keyCase:
                            type: string
                            description: 'How to spell each segment. Default: constant.'
                            enum:
                              - preserve
                              - camel
                              - pascal
                              - snake
                              - kebab
                              - constant
                          lists:
                            type: string
                            description: Join (the default) joins scalars with commas and writes other lists as JSON. Index numbers the items.
                            enum:
                              - Join
                              - Index
                        description: Write one data key for each leaf, for envFrom. The default when there are no files.
                      restart:
                        type: boolean
                        description: Roll the Deployments, StatefulSets and DaemonSets that use the object when it changes.
                      environments:
                        type: array
                        items:
                          type: string
                          description: The name of an EnvironmentProfile.
                          maxLength: 253
                          pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                        description: Write the object only in these environments and their descendants.
                        maxItems: 256
                    description: A ConfigMap or Secret to keep in every target namespace.
                    x-kubernetes-validations:
                      - rule: self.kind == 'Secret' || !has(self.type)
                        message: only a Secret has a type
                      - rule: "!has(self.type) || !(self.type in ['kubernetes.io/service-account-token', 'bootstrap.kubernetes.io/token'])"
                        message: Laminate never writes service-account or bootstrap tokens
                  description: The objects to write. A layer with none is a base.
                  maxItems: 128
                suspend:
                  type: boolean
                  description: Stop writing, pruning and restarting for this layer.
                deletionPolicy:
                  type: string
                  description: Delete (the default) removes outputs that are no longer wanted. Orphan leaves them.
                  enum:
                    - Delete
                    - Orphan
                strict:
                  type: boolean
                  description: 'Refuse undeclared keys and changed types. Default: true.'
                syntax:
                  type: object
                  properties:
                    open:
                      type: string
                      description: 'The opening delimiter. Default: ${'
                      minLength: 1
                      maxLength: 8
                    close:
                      type: string
                      description: 'The closing delimiter. Default: }'
                      minLength: 1
                      maxLength: 8
                    privatePrefix:
                      type: string
                      description: 'Top-level keys that start with this are never written. Empty turns that off. Default: _'
                      maxLength: 8
                  description: How placeholders and private keys are spelt in this resource's own text.
              description: An application's configuration, and where it goes.
            status:
              type: object
              properties:
                observedGeneration:
                  type: integer
                  description: The generation that this status describes; -1 until then.
                  format: int64
                  default: -1
                conditions:
                  type: array
                  items:
                    type: object
                    required:
                      - type
                      - status
                      - reason
                      - message
                      - lastTransitionTime
                    properties:
                      type:
                        type: string
                        description: Valid, Ready, Reconciling or Stalled.
                      status:
                        type: string
                        description: Whether it holds.
                        enum:
                          - 'True'
                          - 'False'
                          - Unknown
                      reason:
                        type: string
                        description: One word for why. When something is wrong, the first problem's code.
                      message:
                        type: string
                        description: The same for people.
                      lastTransitionTime:
                        type: string
                        description: When the status last changed.
                        format: date-time
                      observedGeneration:
                        type: integer
                        description: The generation that this condition describes.
                        format: int64
                    description: One aspect of the state.
                  description: Valid and Ready, and Reconciling or Stalled while they are true.
                  maxItems: 8
                problems:
                  type: array
                  items:
                    type: object
                    required:
                      - code
                      - severity
                      - message
                    properties:
                      code:
                        type: string
                        description: One of UndeclaredKey, TypeMismatch, MissingValue, BareNull, UnresolvedReference, ReferenceCycle, InheritanceCycle, InvalidExpression, InvalidDirective, InvalidSchema, SchemaViolation, RuleViolation, SecretLeak, LayerNotFound, ProfileNotFound, SourceNotFound, InvalidSource, NoEnvironment, AmbiguousEnvironment, UnknownEnvironment, TargetNotAllowed, InvalidOutput, Conflict, LimitExceeded, WriteFailed, InvalidManifest, RevisionNotFound.
                      severity:
                        type: string
                        description: A Warning never changes a condition.
                        enum:
                          - Error
                          - Warning
                      message:
                        type: string
                        description: What is wrong, and the fix.
                      path:
                        type: string
                        description: The value or field at fault.
                      origin:
                        type: string
                        description: The resource and section that set it.
                      environment:
                        type: string
                        description: The environment, if only one is hit.
                      namespace:
                        type: string
                        description: The namespace, if only one is hit.
                    description: One cause, however many targets it hits.
                  description: The first 20 problems, errors first.
                  maxItems: 20
                problemCount:
                  type: integer
                  description: How many problems there are in all.
                  format: int64
                targets:
                  type: object
                  required:
                    - total
                    - ready
                  properties:
                    total:
                      type: integer
                      description: How many targets the layer has.
                      format: int64
                    ready:
                      type: integer
                      description: How many of them hold current outputs.
                      format: int64
                  description: A target is a namespace with its environment.
                outputs:
                  type: array
                  items:
                    type: object
                    required:
                      - kind
                      - namespace
                      - name
                    properties:
                      kind:
                        type: string
                        description: ConfigMap or Secret.
                      namespace:
                        type: string
                        description: Its namespace.
                      name:
                        type: string
                        description: Its name.
                      environment:
                        type: string
                        description: The environment that it was rendered for.
                    description: One object.
                  description: The first 50 objects that the layer keeps.
                  maxItems: 50
                revision:
                  type: string
                  description: The revision that the current specs make.
                environments:
                  type: array
                  items:
                    type: object
                    required:
                      - name
                    properties:
                      name:
                        type: string
                        description: The environment's name.
                      failing:
                        type: boolean
                        description: Whether the layer has an error there.
                      previous:
                        type: array
                        items:
                          type: string
                          description: A revision.
                        description: Older revisions that were live there, newest first.
                        maxItems: 20
                      later:
                        type: array
                        items:
                          type: string
                          description: A revision.
                        description: Newer revisions that were live there before a rollback.
                        maxItems: 20
                      live:
                        type: string
                        description: The revision that it is rendered from.
                      since:
                        type: string
                        description: When that revision last went live there.
                        format: date-time
                      pinned:
                        type: boolean
                        description: Whether an annotation pins it to that revision.
                      waiting:
                        type: string
                        description: A newer revision that is held at its gate.
                      waitingFor:
                        type: string
                        description: 'What holds that revision: Environment, Rollout, Soak or Approval.'
                      message:
                        type: string
                        description: The same for people.
                    description: The revision of one environment.
                  description: The first 256 environments, those with a gate or a pin first.
                  maxItems: 256
                history:
                  type: array
                  items:
                    type: object
                    required:
                      - revision
                      - created
                    properties:
                      revision:
                        type: string
                        description: Its name.
                      created:
                        type: string
                        description: When it was first stored.
                        format: date-time
                    description: One revision.
                  description: The 50 newest stored revisions, newest first.
                  maxItems: 50
              description: What the operator last saw and did.
              default:
                observedGeneration: -1
