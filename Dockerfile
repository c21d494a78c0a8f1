FROM python:3.11-slim-bookworm AS build
COPY . /source
RUN python -m venv /opt/keytitle \
    && /opt/keytitle/bin/pip install --no-cache-dir --constraint /source/constraints.txt /source

FROM python:3.11-slim-bookworm
RUN useradd --uid 10001 --user-group --create-home --home-dir /var/lib/keytitle keytitle
COPY --from=build /opt/keytitle /opt/keytitle
ENV PATH=/opt/keytitle/bin:$PATH KEYTITLE_DATA=/var/lib/keytitle
USER 10001:10001
WORKDIR /var/lib/keytitle
EXPOSE 8000
CMD ["keytitle", "serve", "--host=0.0.0.0", "--port=8000"]
