"""The JupyterLab plugin, which is installed as shared data, and the notebook that it runs."""
