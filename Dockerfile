FROM python:3.11-slim

# The kernels are compiled into this folder below. At run time it need only be read.
ENV NUMBA_CACHE_DIR=/var/cache/seasonlens WEB_CONCURRENCY=2 PORT=8050 MALLOC_ARENA_MAX=2

WORKDIR /opt/seasonlens
COPY . .
RUN pip install --no-cache-dir -r requirements.txt
RUN useradd --system --uid 10001 seasonlens && install -d -o seasonlens "$NUMBA_CACHE_DIR"

USER 10001
RUN python -c "from seasonlens.models.warm_up import warm_up; warm_up()"

EXPOSE 8050
# On another kind of processor than the one that built the image, the first start compiles again.
HEALTHCHECK --start-period=180s --timeout=10s CMD python -c "import os, urllib.request as r; r.urlopen('http://127.0.0.1:%s/health' % os.environ['PORT'], timeout=8)"
# gunicorn needs one writable folder. /dev/shm stays so when the root file system is read-only.
CMD exec gunicorn "seasonlens.app:warmed_server()" --bind "${HOST:-0.0.0.0}:$PORT" --preload --threads 8 --no-control-socket --worker-tmp-dir /dev/shm
