@echo off
rem Opens bylot's web app in your browser.
title bylot
if not exist "%~dp0runtime\python.exe" (
    echo bylot is not unpacked yet. Right-click the ZIP file and choose "Extract All".
    echo Then start bylot from the folder that this makes.
    pause
    exit /b 2
)
"%~dp0runtime\python.exe" -I -m bylot.launcher %*
if not errorlevel 1 exit /b 0
rem The window would close before the error could be read.
pause
exit /b 1
