# Optional. Only members of one group may approve, pin or unpin a ConfigLayer. Put your group's name in `isApprover`.
apiVersion: admissionregistration.k8s.io/v1
kind: ValidatingAdmissionPolicy
metadata: { name: laminate-approvers }
spec:
  failurePolicy: Fail
  matchConstraints:
    resourceRules:
      - { apiGroups: [laminate.dev], apiVersions: ['*'], operations: [CREATE, UPDATE], resources: [configlayers] }
  variables:
    - name: isApprover
      expression: "'laminate-approvers' in request.userInfo.groups"
    - name: now
      expression: object.metadata.?annotations.orValue({})
    - name: before
      expression: 'oldObject == null ? {} : oldObject.metadata.?annotations.orValue({})'
    - name: changed
      expression: >-
        variables.now.filter(key, !(key in variables.before) || variables.before[key] != variables.now[key]) +
        variables.before.filter(key, !(key in variables.now))
  validations:
    - expression: >-
        variables.isApprover ||
        !variables.changed.exists(key, key.startsWith('approved.laminate.dev/') || key.startsWith('pinned.laminate.dev/'))
      message: only approvers may change the annotations approved.laminate.dev/* and pinned.laminate.dev/*
      reason: Forbidden
---
apiVersion: admissionregistration.k8s.io/v1
kind: ValidatingAdmissionPolicyBinding
metadata: { name: laminate-approvers }
spec: { policyName: laminate-approvers, validationActions: [Deny] }
