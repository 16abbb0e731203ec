name: Publish

# The release workflow makes a draft. Its wheels are uploaded once a maintainer publishes that.
on:
  release:
    types: [published]

permissions:
  contents: read

jobs:
  pypi:
    runs-on: ubuntu-latest
    # The project on PyPI must list this workflow and environment as a trusted publisher.
    environment: pypi
    permissions:
      contents: read
      id-token: write
    steps:
      - name: Fetch the release's wheels
        env:
          GH_TOKEN: ${{ github.token }}
          GH_REPO: ${{ github.repository }}
        run: gh release download "$GITHUB_REF_NAME" --pattern '*.whl' --dir dist
      - uses: pypa/gh-action-pypi-publish@release/v1
