#!/usr/bin/env bash
# Builds the Dockerfile with buildah and tries the image, with no Docker engine and no registry.
# Run as root on Debian 12. IMAGE_WORK names a folder that keeps the base between runs.
set -euo pipefail
cd "$(dirname "$0")/.."

if ! { command -v buildah && command -v debootstrap && command -v ip; } >/dev/null; then
  apt-get update -qq
  DEBIAN_FRONTEND=noninteractive apt-get install -y -qq buildah debootstrap iproute2 >/dev/null
fi
work=${IMAGE_WORK:-$(mktemp -d -p /var/tmp)}
[[ -v IMAGE_WORK ]] || trap 'rm -rf --one-file-system "$work"' EXIT
mkdir -p "$work"
export BUILDAH_ISOLATION=chroot
buildah=(buildah --storage-driver vfs --root "$work/storage" --runroot "$work/run")

# In place of python:3.11-slim-bookworm: Debian 12 with its Python 3.11, and wheels to install from.
if [[ ! -x $work/base/usr/bin/python3 ]]; then
  # shellcheck disable=SC2016
  mirror=$(apt-get indextargets --format '$(REPO_URI)' 'Release: bookworm' | sed -n 1p)
  debootstrap --variant=minbase --include=python3,python3-venv bookworm "$work/base" ${mirror:+"$mirror"} >/dev/null
fi
python3 -m pip download --quiet --dest "$work/base/wheels" --python-version 3.11 --only-binary :all: \
  -r requirements.txt -c requirements-dev.txt redis hatchling async-timeout  # redis needs the last on Python 3.11.2.

"${buildah[@]}" rm --all >/dev/null
"${buildah[@]}" rmi --all --force >/dev/null
base=$("${buildah[@]}" from scratch)
"${buildah[@]}" add --quiet "$base" "$work/base" / >/dev/null
"${buildah[@]}" config --env PATH=/usr/local/bin:/usr/sbin:/usr/bin --env PIP_NO_INDEX=1 --env PIP_FIND_LINKS=/wheels "$base"
"${buildah[@]}" commit --quiet --rm "$base" sinkevo-base >/dev/null
"${buildah[@]}" bud --format docker --pull-never --build-arg BASE=localhost/sinkevo-base --tag sinkevo .

"${buildah[@]}" inspect --type image sinkevo >"$work/image.json"
root=$("${buildah[@]}" mount "$("${buildah[@]}" from --pull-never sinkevo)")
unshare --mount --net python3 -m tools.try_image "$root" "$work/image.json"
