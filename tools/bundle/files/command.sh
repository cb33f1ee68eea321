#!/bin/sh
# bylot's command line. A link to this file works too.
self=$0
if [ -L "$self" ]; then
    self=$(command -p readlink -f "$self")
fi
case $self in
*/*) folder=${self%/*} ;;
*) folder=. ;;
esac
exec "$folder/runtime/@python@" -I -m bylot "$@"
