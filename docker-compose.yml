# Put a POSTGRES_PASSWORD of your own in .env, then: docker compose up --build --scale worker=2
name: sweepplan

# What is under `environment` outranks `env_file`, so each value there must defer to .env itself.
x-environment: &environment
  SWEEPPLAN_DATABASE_URL: ${SWEEPPLAN_DATABASE_URL:-postgresql://sweepplan@database:5432/sweepplan}
  # Apart from the URL, so that no character in it needs escaping.
  PGPASSWORD: ${POSTGRES_PASSWORD:?Put a password of your own in .env as POSTGRES_PASSWORD}

x-sweepplan: &sweepplan
  build: .
  init: true
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  # Any other SWEEPPLAN_ variable goes here too.
  env_file: .env
  environment: *environment
  restart: unless-stopped
  depends_on:
    migrate:
      condition: service_completed_successfully

services:
  database:
    image: postgres:15-bookworm
    environment:
      POSTGRES_USER: sweepplan
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?Put a password of your own in .env as POSTGRES_PASSWORD}
    volumes:
      - database:/var/lib/postgresql/data
    healthcheck:
      # Over TCP, because the first start runs a temporary server on the socket alone.
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, sweepplan]
      interval: 5s
      retries: 12
    restart: unless-stopped

  migrate:
    <<: *sweepplan
    command: [migrate]
    restart: "no"
    healthcheck:
      disable: true
    depends_on:
      database:
        condition: service_healthy

  api:
    <<: *sweepplan
    environment:
      <<: *environment
      # SWEEPPLAN_WORKERS in .env is for the workers; jobs stay out of the API.
      SWEEPPLAN_WORKERS: "0"
    ports:
      - ${API_ADDRESS:-127.0.0.1:8000}:8000

  worker:
    <<: *sweepplan
    command: [worker, --alive-file, /tmp/alive]
    environment:
      <<: *environment
      SWEEPPLAN_WORKERS: ${SWEEPPLAN_WORKERS:-1}
    healthcheck:
      test: [CMD-SHELL, "find /tmp/alive -mmin -1 | grep -q ."]
      interval: 10s
      start_period: 60s

volumes:
  database:
