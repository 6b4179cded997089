apiVersion: laminate.dev/v1alpha1
kind: ConfigLayer
metadata: { name: app }
spec:
  defaults: { S3_BUCKET: 1, clientApp: { s3Key: 2 }, org.example.App: 3 }
  outputs:
    - kind: ConfigMap
      files:
        [
          { name: preserve.json, keyCase: preserve },
          { name: camel.json, keyCase: camel },
          { name: pascal.json, keyCase: pascal },
          { name: snake.json, keyCase: snake },
          { name: kebab.json, keyCase: kebab },
          { name: constant.json, keyCase: constant },
        ]
---
kind: Expected
objects:
  ConfigMap default/app:
    values:
      preserve.json: { S3_BUCKET: 1, clientApp: { s3Key: 2 }, org.example.App: 3 }
      camel.json: { s3Bucket: 1, clientApp: { s3Key: 2 }, org.example.App: 3 }
      pascal.json: { S3Bucket: 1, ClientApp: { S3Key: 2 }, org.example.App: 3 }
      snake.json: { s3_bucket: 1, client_app: { s3_key: 2 }, org.example.App: 3 }
      kebab.json: { s3-bucket: 1, client-app: { s3-key: 2 }, org.example.App: 3 }
      constant.json: { S3_BUCKET: 1, CLIENT_APP: { S3_KEY: 2 }, org.example.App: 3 }
