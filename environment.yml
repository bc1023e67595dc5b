# For conda (`conda env create`) and Binder. The versions are pinned once, in requirements.txt.
name: plant-reliability
channels:
  - conda-forge
dependencies:
  - python=3.11  # Binder reads only this form
  - pip
  - pip:
      - -r requirements.txt
      - -e .
