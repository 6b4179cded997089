# Any two images with Node 20 or later will do. The first also needs npm.
ARG BUILD_IMAGE=node:24-trixie-slim
ARG RUNTIME_IMAGE=gcr.io/distroless/nodejs24-debian13:nonroot

FROM ${BUILD_IMAGE} AS build
WORKDIR /src
COPY package.json package-lock.json .npmrc ./
RUN npm ci --ignore-scripts --no-audit --no-fund
COPY build.js tsconfig.json ./
COPY src src
RUN node build.js

FROM ${RUNTIME_IMAGE}
LABEL org.opencontainers.image.title=laminate org.opencontainers.image.licenses=Apache-2.0
# Distroless keeps node off the PATH.
ENV PATH=/nodejs/bin:/usr/local/bin:/usr/bin:/bin
COPY --from=build /src/dist /app
COPY LICENSE /app/
# A number, so that the kubelet can verify runAsNonRoot.
USER 65532:65532
ENTRYPOINT ["node", "/app/laminate.js"]
CMD ["operator"]
