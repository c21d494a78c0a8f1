# See docs/deployment.md. Secrets and settings come from .env beside this file.

x-keytitle: &keytitle
  build: .
  env_file: .env
  environment:
    DATABASE_URL: postgresql://keytitle@database:5432/keytitle
    # Outside the URL, so that it needs no escaping.
    PGPASSWORD: ${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD in .env}
    KEYTITLE_SECRET_KEY: ${KEYTITLE_SECRET_KEY:?Set KEYTITLE_SECRET_KEY in .env}
    KEYTITLE_URL: ${KEYTITLE_URL:?Set KEYTITLE_URL in .env}
  volumes:
    - data:/var/lib/keytitle
  depends_on:
    database:
      condition: service_healthy
  init: true
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  restart: unless-stopped
  stop_grace_period: 20s

services:
  database:
    image: postgres:18
    environment:
      POSTGRES_USER: keytitle
      POSTGRES_DB: keytitle
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD in .env}
    volumes:
      - database:/var/lib/postgresql
    shm_size: 256mb
    healthcheck:
      # Over TCP: while the image sets the database up, it already answers on its socket.
      test: [CMD, pg_isready, --host=127.0.0.1, --port=5432, --username=keytitle]
      interval: 5s
      start_period: 60s
    restart: unless-stopped
    stop_grace_period: 60s

  # Web and worker each apply pending migrations as they start, under a lock.
  web:
    <<: *keytitle
    command: [keytitle, serve, --host=0.0.0.0, --port=8000, "--workers=${WEB_PROCESSES:-2}", --no-job-worker]
    ports:
      # Loopback only, because Keytitle trusts the proxy's headers.
      - 127.0.0.1:8000:8000
    healthcheck:
      test: [CMD, python, -c, "import urllib.request as r; r.urlopen('http://127.0.0.1:8000/healthz')"]
      interval: 15s
      timeout: 15s
      start_period: 120s

  worker:
    <<: *keytitle
    command: [keytitle, worker]

volumes:
  data:
  database:
