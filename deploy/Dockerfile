# From the project's root: docker build -f deploy/Dockerfile -t proviso .

FROM debian:12-slim AS build
RUN apt-get update && apt-get install -y --no-install-recommends \
    gcc libc6-dev cmake ninja-build pkgconf libuv1-dev libmicrohttpd-dev libjansson-dev libcurl4-openssl-dev \
    libgnutls28-dev libsqlite3-dev libpq-dev dpkg-dev file
COPY . /source
RUN cmake -S /source -B /build -G Ninja && cmake --build /build && cd /build && cpack -G DEB

FROM debian:12-slim
COPY --from=build /build/proviso_*.deb /tmp/
# The user has a fixed number, for the sake of mounted files.
RUN groupadd --gid 7411 proviso \
    && useradd --uid 7411 --gid proviso --home-dir /var/lib/proviso --shell /usr/sbin/nologin proviso \
    && install -d -o proviso -g proviso -m 700 /var/lib/proviso \
    && apt-get update && apt-get install -y --no-install-recommends /tmp/proviso_*.deb curl \
    && rm -rf /tmp/proviso_*.deb /var/lib/apt/lists/*
USER 7411:7411
# A published port is beyond loopback, so the daemon does not start until the tokens file is mounted.
ENV PROVISO_LISTEN=0.0.0.0:7411 PROVISO_DATA=/var/lib/proviso PROVISO_TOKENS=/etc/proviso/tokens
VOLUME /var/lib/proviso
EXPOSE 7411
# It sends no token, and the certificate need not name loopback.
HEALTHCHECK --timeout=5s --start-period=30s \
    CMD curl -fsS --insecure --noproxy '*' "http${PROVISO_TLS_CERT:+s}://127.0.0.1:${PROVISO_LISTEN##*:}/healthz" || exit 1
ENTRYPOINT ["provisod"]
