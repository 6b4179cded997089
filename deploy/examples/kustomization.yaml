# The shop alone. Each of the other folders is applied by itself.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources: [shop]
