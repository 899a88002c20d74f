FROM apache/airflow:slim-3.3.2-python3.11

COPY --chown=airflow:0 pyproject.toml requirements.txt README.md LICENSE /opt/elsewhere/
COPY --chown=airflow:0 include /opt/elsewhere/include
RUN pip install --no-cache-dir --constraint /opt/elsewhere/requirements.txt "/opt/elsewhere[airflow,s3]"

COPY --chown=airflow:0 dags /opt/airflow/dags
COPY --chown=airflow:0 plugins /opt/airflow/plugins
COPY --chown=airflow:0 deploy/init.sh /opt/elsewhere/init.sh
