#!/usr/bin/env bash
# Renames in real Helix, with its defaults, typed into a terminal of tmux. PWSH_ANALYZER names the binary.
set -euo pipefail
home="$(mktemp -d)"
terminal() { tmux -u -f /dev/null -S "$home/tmux" "$@"; }
trap 'terminal kill-server 2> /dev/null; rm -rf "$home"' EXIT

mkdir -p "$home/config/helix"
cat > "$home/config/helix/languages.toml" << END
[language-server.pwsh-analyzer]
command = "$PWSH_ANALYZER"
args = ["server"]

[[language]]
name = "powershell"
language-servers = ["pwsh-analyzer"]
END
# Keeps tmux alive between the cases.
terminal new-session -d -s idle

# Runs a command until it succeeds.
soon() {
    for _ in {1..300}; do
        "$@" > /dev/null 2>&1 && return
        sleep 0.1
    done
    "$@" || true
    terminal capture-pane -p -t helix || true
    echo "helix: failed at: $*"
    exit 1
}
shows() { terminal capture-pane -p -t helix | grep -qF "$1"; }
has_ended() { ! terminal has-session -t helix; }

# A folder $1 in which the function is called $2. $3 is one more caller's last line.
lay_out() {
    local load=". \$PSScriptRoot/$2.ps1"
    mkdir -p "$1/.git"
    printf 'function %s { gci }\n' "$2" > "$1/$2.ps1"
    printf '\xEF\xBB\xBF%s; "😀"; %s\r\n' "$load" "$2" > "$1/mark.ps1"
    printf '%s\r\r\n%s\r\nRemove-Item x\r\n' "$load" "$2" > "$1/return.ps1"
    { printf '\xFF\xFE' && printf '%s\r\n%s\r\n' "$load" "$2" | iconv -t UTF-16LE; } > "$1/wide.ps1"
    printf '%s\n%b\n' "$load" "$3" > "$1/last.ps1"
}

# Renames Get-Size to Get-Bulk, waits for the screen to show $2, saves all, and compares with a folder for the name $3.
rename() {
    rm -rf "$home/got" "$home/wanted"
    lay_out "$home/got" Get-Size "$1"
    lay_out "$home/wanted" "$3" "$1"
    terminal new-session -d -s helix -x 400 -y 30 -c "$home/got" \
        env XDG_CONFIG_HOME="$home/config" XDG_CACHE_HOME="$home/cache" "$(command -v hx)" Get-Size.ps1:1:12
    # The finding for `gci` says that the server runs.
    soon shows ●
    terminal send-keys -t helix Space r
    soon shows rename-to:
    terminal send-keys -t helix C-u Get-Bulk Enter
    soon shows "$2"
    terminal send-keys -t helix :write-quit-all Enter
    soon has_ended
    diff -r "$home/got" "$home/wanted"
}

rename 1 "function Get-Bulk" Get-Bulk
rename "Invoke-Expression 'Get-Size'" "last.ps1:2:" Get-Size
rename 'Get-Size # caf\xE9' "last.ps1 is saved in windows-1252" Get-Size
echo "helix: 3 passed, 0 failed"
