"""What the DAGs share. It holds no DAG itself."""
