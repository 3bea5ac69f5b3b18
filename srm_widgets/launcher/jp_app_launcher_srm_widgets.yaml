# The Launcher tile, which shows once jupyter-app-launcher is installed.
- title: Reliability workbench
  description: A new notebook that opens the srm-widgets workbench
  type: notebook
  source: srm_workbench.ipynb
  catalog: Notebook
