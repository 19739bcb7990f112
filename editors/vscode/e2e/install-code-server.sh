#!/usr/bin/env bash
# Installs code-server, which is VS Code in a browser, into the folder $1. It needs Node 20, its headers, a C++ compiler and ripgrep.
set -euo pipefail
[ -e "$1/installed" ] && exit 0
mkdir -p "$1"
cd "$1"
npm_config_nodedir="$(dirname "$(dirname "$(readlink -f "$(command -v node)")")")"
export npm_config_nodedir npm_config_audit=false npm_config_fund=false

# The install scripts download prebuilt programs, so the few native modules that matter are built here.
echo '{"private": true}' > package.json
npm install --ignore-scripts code-server@4.100.3
npm rebuild argon2
cd node_modules/code-server/lib/vscode
npm install --omit=dev --ignore-scripts
(cd extensions && npm install --omit=dev --ignore-scripts)
npm rebuild @vscode/spdlog native-watchdog @parcel/watcher
# The terminal. Its own script would go on to fetch a tool that it does not need.
npm explore node-pty -- node-gyp rebuild
mkdir -p node_modules/@vscode/ripgrep/bin
ripgrep="$(command -v rg)"
ln -sf "$ripgrep" node_modules/@vscode/ripgrep/bin/rg
ln -sfn node_modules node_modules.asar
touch ../../../../installed
