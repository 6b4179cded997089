export interface Settings {
  kubeconfig?: string;
  context?: string;
  clusterName?: string;
  leaderElect: boolean;
  /** Default: the pod's, or the kubeconfig context's. */
  operatorNamespace?: string;
  watchNamespaces?: string[];
  layerSelector?: string;
  /** Undefined turns the server off. */
  metricsAddress?: Address;
  healthAddress?: Address;
  logLevel: string;
  concurrentWrites: number;
  /** 0 means no limit. */
  writesPerSecond: number;
  concurrentRollouts: number;
  /** In seconds. */
  restartDelay: number;
  watchTimeout: number;
  leaseDuration: number;
}

export interface Address {
  host: string | undefined;
  port: number;
}
