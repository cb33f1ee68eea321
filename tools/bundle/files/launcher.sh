#!/bin/sh
# Opens bylot's web app in your browser.
case $0 in
*/*) folder=${0%/*} ;;
*) folder=. ;;
esac
exec "$folder/runtime/@python@" -I -m bylot.launcher "$@"
