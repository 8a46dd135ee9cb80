# Installs the named Debian packages if a tool is missing, or says how to.
set -eu

if command -v coqc >/dev/null && ocamlfind query yojson >/dev/null 2>&1; then
    exit 0
fi
install="apt-get update && DEBIAN_FRONTEND=noninteractive apt-get install -y --no-install-recommends $*"
if command -v apt-get >/dev/null; then
    if [ "$(id -u)" = 0 ]; then
        exec sh -c "$install"
    elif sudo -n true 2>/dev/null; then
        exec sudo -n sh -c "$install"
    fi
fi
echo "The verified checker needs Coq and OCaml. On Debian 12, this installs them:" >&2
echo "    sudo sh -c '$install'" >&2
exit 1
