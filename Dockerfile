# docker build -t sinkevo . && docker run -p 8050:8050 sinkevo        See docs/hosting.md.
ARG BASE=python:3.11-slim-bookworm
FROM $BASE

ENV PATH=/opt/sinkevo/venv/bin:$PATH
COPY requirements.txt requirements-dev.txt /tmp/pins/
RUN python3 -m venv /opt/sinkevo/venv \
 && pip install --no-cache-dir -r /tmp/pins/requirements.txt -c /tmp/pins/requirements-dev.txt redis \
 && useradd --uid 10001 --no-create-home --shell /usr/sbin/nologin sinkevo \
 && install -d -o sinkevo -g root -m 770 /var/cache/sinkevo

# Kernels and preset figures go into a cache that is only read, so a volume cannot hide them.
COPY . /tmp/source
RUN pip install --no-cache-dir --no-deps /tmp/source \
 && cp /tmp/source/deploy/gunicorn.conf.py /opt/sinkevo/ \
 && SINKEVO_CACHE_DIR=/opt/sinkevo/seed sinkevo warm --portable \
 && chmod -R a+rX /opt/sinkevo/seed /opt/sinkevo/gunicorn.conf.py \
 && rm -r /tmp/source /tmp/pins

ENV SINKEVO_SEED_DIR=/opt/sinkevo/seed SINKEVO_CACHE_DIR=/var/cache/sinkevo
USER 10001
WORKDIR /opt/sinkevo
VOLUME /var/cache/sinkevo
EXPOSE 8050
HEALTHCHECK --interval=30s --timeout=10s --start-period=20s CMD ["python", "-c", \
  "import http.client as h; c = h.HTTPConnection('127.0.0.1', 8050); c.request('GET', '/healthz'); assert c.getresponse().read() == b'OK'"]
CMD ["gunicorn", "--config", "gunicorn.conf.py", "sinkevo._site.app:server"]
