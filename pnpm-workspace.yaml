packages:
  - packages/*
  - apps/*
onlyBuiltDependencies:
  - esbuild
ignoredOptionalDependencies:
  - msgpackr-extract
