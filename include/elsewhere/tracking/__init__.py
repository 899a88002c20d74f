"""The steps of the main job. DAG tasks and commands call the same ones."""
