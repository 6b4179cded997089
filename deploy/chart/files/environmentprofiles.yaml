# Generated from src/api by `make generate`.
apiVersion: apiextensions.k8s.io/v1
kind: CustomResourceDefinition
metadata:
  name: environmentprofiles.laminate.dev
spec:
  group: laminate.dev
  scope: Cluster
  names:
    kind: EnvironmentProfile
    plural: environmentprofiles
    singular: environmentprofile
    shortNames:
      - envp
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
        - name: Inherits
          type: string
          jsonPath: .spec.inherits
        - name: Namespaces
          type: integer
          jsonPath: .status.namespaces
        - name: Layers
          type: integer
          jsonPath: .status.layers
        - name: Failing
          type: integer
          jsonPath: .status.failingLayers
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
          description: 'An environment: its namespaces, its values, its policy, and the layers that it admits.'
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
                inherits:
                  type: string
                  description: The parent profile, which gives its values, sources, labels, rules and promotion.
                  maxLength: 253
                  pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                includes:
                  type: array
                  items:
                    type: string
                    description: The name of an EnvironmentProfile.
                    maxLength: 253
                    pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                  description: Profiles that apply after the parent without being ancestors.
                  maxItems: 256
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
                  description: "The environment's namespaces: by name, by selector, or the union."
                clusters:
                  type: array
                  items:
                    type: string
                    description: A cluster name.
                  description: Select namespaces only where the operator's --cluster-name is one of these.
                  maxItems: 1000
                allowLayersFrom:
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
                  description: Namespaces whose layers may write into this environment's. Never inherited.
                allowSecrets:
                  type: array
                  items:
                    type: string
                    description: A name, in which * stands for any text.
                    minLength: 1
                    maxLength: 253
                  description: Secrets in this environment that those layers may read. Never inherited.
                  maxItems: 1000
                values:
                  type: object
                  description: Facts about the environment, which layers read as profile.*.
                  x-kubernetes-preserve-unknown-fields: true
                  x-kubernetes-map-type: atomic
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
                          namespace:
                            type: string
                            description: The object's namespace, if the source does not give it.
                            maxLength: 512
                        description: The Secret to read.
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
                          namespace:
                            type: string
                            description: The object's namespace, if the source does not give it.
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
                      namespace:
                        type: string
                        description: The object's namespace. Takes the same placeholders as its name.
                        maxLength: 512
                    description: A Secret or ConfigMap whose data merges into the profile's values. Every layer rendered here can read it.
                    x-kubernetes-validations:
                      - rule: has(self.secret) != has(self.configMap)
                        message: set exactly one of secret and configMap
                  description: Secrets and ConfigMaps to merge into the values, in order.
                  maxItems: 128
                labels:
                  type: object
                  description: Labels for every output in this environment.
                  additionalProperties:
                    type: string
                    description: May hold placeholders.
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
                  description: "Policy: CEL checks on every layer rendered in this profile's namespaces."
                  maxItems: 256
                promotion:
                  type: object
                  properties:
                    after:
                      type: array
                      items:
                        type: string
                        description: The name of an EnvironmentProfile.
                        maxLength: 253
                        pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                      description: Environments in which a revision must be ready first.
                      maxItems: 256
                    soak:
                      type: string
                      description: How long the revision must have been ready there, such as 90s, 10m or 1h30m.
                      maxLength: 32
                      pattern: ^(0|([0-9]+(\.[0-9]+)?(ms|s|m|h))+)$
                    approval:
                      type: string
                      description: 'Manual waits for the annotation approved.laminate.dev/<environment>. Default: Automatic.'
                      enum:
                        - Automatic
                        - Manual
                  description: Hold edits until they have proved themselves elsewhere. Inherited; {} opts out.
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
              description: Where an environment lives, what it inherits, and who may write there.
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
                chain:
                  type: array
                  items:
                    type: string
                    description: A profile's name.
                  description: The profiles that apply, least specific first.
                  maxItems: 256
                namespaces:
                  type: integer
                  description: How many namespaces have this environment.
                  format: int64
                layers:
                  type: integer
                  description: How many layers target it.
                  format: int64
                failingLayers:
                  type: integer
                  description: How many of those have an error in it.
                  format: int64
              description: What the operator last saw.
              default:
                observedGeneration: -1
