# An application.yaml that keeps Spring's placeholders, with the password in a Secret of variables.
apiVersion: v1
kind: Namespace
metadata:
  name: spring
---
apiVersion: laminate.dev/v1alpha1
kind: EnvironmentProfile
metadata: { name: spring-prod }
spec:
  namespaces: { names: [spring] }
  values: { database: pg.prod.example.com }
---
# A made-up password.
apiVersion: v1
kind: Secret
metadata: { name: database, namespace: spring }
stringData: { password: example }
---
apiVersion: laminate.dev/v1alpha1
kind: ConfigLayer
metadata: { name: orders, namespace: spring }
spec:
  defaults:
    # $${ writes ${, and $literal leaves a whole value alone.
    server: { port: '$${PORT:8080}' }
    info: { $literal: { name: '${spring.application.name}' } }
    spring:
      application: { name: '${ctx.layer}' }
      datasource:
        url: jdbc:postgresql://${profile.database}/orders
        password: { $required: secret }
    logging:
      level: { org.hibernate.SQL: debug }
  environments:
    spring-prod:
      logging:
        level: { org.hibernate.SQL: warn }
  sources:
    - { into: spring.datasource.password, secret: { name: database, key: password } }
  outputs:
    - { kind: ConfigMap, select: Plain, files: [{ name: application.yaml }], restart: true }
    - { kind: Secret, select: Secret, restart: true }
