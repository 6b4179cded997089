// What each worked example in deploy/examples must give, in the form of a case's expected objects.
import { expect } from 'vitest';

const nginx = (connections: number, servers: string, domain: string) => ({
  data: {
    'nginx.conf': expect.stringMatching(
      `connections ${connections};[^]*app {\n${servers}  }[^]*www.${domain};[^]*Host \\$host;`,
    ),
  },
});

const dashboard = (stage: string, max: number) => ({
  labels: { grafana_dashboard: '1' },
  values: {
    [`latency-grafana-${stage}.json`]: {
      uid: `latency-grafana-${stage}`,
      title: `Latency (grafana-${stage})`,
      panels: [
        {
          id: 1,
          title: 'Slow requests of ${service}',
          datasource: { uid: '${datasource}' },
          targets: [{ expr: `latency_seconds{env="grafana-${stage}", service="\${service}"}` }],
          fieldConfig: { defaults: { unit: 's', max } },
        },
      ],
    },
  },
});

export const WORKED_EXAMPLES = {
  nginx: {
    'ConfigMap nginx-dev/nginx': nginx(256, '    server app-0:8080;\n', 'dev.example.com'),
    'ConfigMap nginx-prod/nginx': nginx(4096, '    server app-0:8080;\n    server app-1:8080;\n', 'example.com'),
  },
  grafana: {
    'ConfigMap grafana/latency-grafana-staging': dashboard('staging', 5),
    'ConfigMap grafana/latency-grafana-prod': dashboard('prod', 1),
  },
  spring: {
    'ConfigMap spring/orders': {
      values: {
        'application.yaml': {
          server: { port: '${PORT:8080}' },
          info: { name: '${spring.application.name}' },
          spring: {
            application: { name: 'orders' },
            datasource: { url: 'jdbc:postgresql://pg.prod.example.com/orders' },
          },
          logging: { level: { 'org.hibernate.SQL': 'warn' } },
        },
      },
    },
    'Secret spring/orders': { data: { SPRING_DATASOURCE_PASSWORD: 'example' } },
  },
  dotnet: {
    'ConfigMap dotnet/gateway': {
      data: {
        Logging__LogLevel__Default: 'Warning',
        Hosts__0__Name: 'primary',
        Hosts__0__Port: '443',
        Hosts__1__Name: 'standby',
        Hosts__1__Port: '8443',
      },
    },
  },
  regions: {
    'ConfigMap maps-test-eu/maps': {
      data: { URL: 'https://maps.test.eu.example.com', WORKERS: '1', UNITS: 'kilometres' },
    },
    'ConfigMap maps-live-eu/maps': { data: { URL: 'https://maps.eu.example.com', WORKERS: '8', UNITS: 'kilometres' } },
    'ConfigMap maps-live-us/maps': { data: { URL: 'https://maps.us.example.com', WORKERS: '8', UNITS: 'miles' } },
  },
  previews: {
    'ConfigMap preview-101/web': {
      data: { URL: 'https://pr-101.example.com', DATABASE: 'preview_101', BRANCH: 'fix-login' },
    },
    'ConfigMap preview-102/web': {
      data: { URL: 'https://pr-102.example.com', DATABASE: 'preview_102', BRANCH: 'main' },
    },
  },
  platform: {
    'ConfigMap payments/checkout': {
      labels: { 'cost-center': '2015' },
      data: {
        TEAM: 'payments',
        CURRENCY: 'EUR',
        TLS_ENABLED: 'true',
        TRACING_SERVICE: 'payments.checkout',
        TRACING_SAMPLE: '0.01',
      },
    },
  },
};
