FROM python:3.11-slim-bookworm AS build
WORKDIR /source
COPY pyproject.toml constraints.txt README.md LICENSE ./
COPY app app
COPY pipeline pipeline
COPY migrations migrations
COPY static static
RUN python -m venv /opt/sweepplan \
    && /opt/sweepplan/bin/pip install --no-cache-dir --constraint constraints.txt .

FROM python:3.11-slim-bookworm
# osmium's wheel links to the system's expat.
RUN apt-get update \
    && apt-get install --yes --no-install-recommends libexpat1 \
    && rm -rf /var/lib/apt/lists/* \
    && useradd --uid 10001 --create-home sweepplan \
    && install --directory --owner sweepplan --mode 700 /data
COPY --from=build /opt/sweepplan /opt/sweepplan
ENV PATH=/opt/sweepplan/bin:$PATH SWEEPPLAN_DATA_DIR=/data
# The install is read-only to the service, which copies these kernels to its own cache.
RUN sweepplan warm
USER 10001
WORKDIR /home/sweepplan
VOLUME /data
EXPOSE 8000
HEALTHCHECK --interval=10s --timeout=10s --start-period=60s \
    CMD ["python", "-c", "from http.client import HTTPConnection as C; c = C('127.0.0.1:8000'); c.request('GET', '/healthz/ready'); raise SystemExit(c.getresponse().status != 200)"]
ENTRYPOINT ["sweepplan"]
CMD ["serve", "--host", "0.0.0.0", "--port", "8000"]
