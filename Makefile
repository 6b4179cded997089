.DEFAULT_GOAL := help
.PHONY: help build demo dev test lint format generate test-unit test-browser test-cluster test-external-secrets e2e e2e-kind soak bench

BIN := node_modules/.bin
# The tsx command kills a script that is slow to answer Ctrl-C, before it has cleaned up.
TSX := node --import tsx
DEPS := node_modules/.package-lock.json

help: ## List the targets
	@awk -F ':.*## ' '/^[a-z0-9-]+:.*## / { printf "  %-22s %s\n", $$1, $$2 }' $(MAKEFILE_LIST)

$(DEPS): package-lock.json
	npm ci --ignore-scripts
	@touch $@

build: $(DEPS) ## Bundle dist/laminate.js
	npm run build

demo: build ## Show the shop example on a local control plane, then clean up
	$(TSX) test/controlplane/fetch.ts etcd kube-apiserver kubectl
	$(TSX) test/controlplane/demo.ts

dev: build ## The same, but leave it running and print the KUBECONFIG
	$(TSX) test/controlplane/fetch.ts
	$(TSX) test/controlplane/demo.ts --stay

test: lint ## Lint, types, and all tests but the long ones
	$(BIN)/vitest run

lint: $(DEPS) ## prettier, eslint and tsc
	$(BIN)/prettier --check --log-level warn .
	$(BIN)/eslint --max-warnings 0 .
	$(BIN)/tsc

format: $(DEPS) ## Apply prettier
	$(BIN)/prettier --write --log-level warn .

generate: $(DEPS) ## Rewrite the generated files
	$(BIN)/vitest run test/unit/generated.test.ts --update

test-unit: $(DEPS) ## The tests that need no cluster
	$(BIN)/vitest run --project unit

test-browser: $(DEPS) ## The editor, in Chromium (on PATH, or named by CHROMIUM)
	$(BIN)/vitest run --project browser

test-cluster: $(DEPS) ## The tests on a real kube-apiserver
	$(BIN)/vitest run --project cluster

test-external-secrets: $(DEPS) ## The Vault, Consul and SSM recipes, with External Secrets Operator
	$(TSX) test/controlplane/fetch.ts external-secrets
	EXTERNAL_SECRETS=1 $(BIN)/vitest run --project cluster test/cluster/external-secrets.test.ts

e2e: $(DEPS) ## The image and real pods, on a one-node cluster (root on Debian, no Docker)
	test/e2e/on-one-node

e2e-kind: $(DEPS) ## The same on kind (Docker)
	test/e2e/on-kind

soak: $(DEPS) ## Random edits and faults for ten minutes (SOAK_SECONDS, SEED)
	SOAK_SECONDS=$${SOAK_SECONDS:-600} $(BIN)/vitest run --project cluster test/cluster/random.test.ts

bench: $(DEPS) ## Measure speed and memory (ARGS=--scale for ten times the size)
	$(TSX) test/bench/main.ts $(ARGS)
