#!/bin/sh
# Double-click this on a Mac. It finds Python, and installs or upgrades cmssos for this user.
here=$(cd "$(dirname "$0")" && pwd)
PATH="$PATH:/Library/Frameworks/Python.framework/Versions/Current/bin:/opt/homebrew/bin:/usr/local/bin"

# First the versions for which the accelerators exist on every Mac.
for name in python3.13 python3.12 python3.11 python3.14 python3.15 python3; do
    python=$(command -v "$name") || continue
    # Apple's own is too old, and starting it asks to install the developer tools.
    [ "$(uname)" = Darwin ] && [ "$python" = /usr/bin/python3 ] && continue
    if "$python" -c 'import sys, ensurepip; sys.exit(sys.version_info < (3, 11))' 2>/dev/null; then
        exec "$python" "$here/install.py"
    fi
done
echo "cmssos needs Python 3.11 or later, and this computer has none."
echo "Get it from https://www.python.org/downloads/ and then double-click this file again."
exit 1
