@echo off
rem Double-click this on Windows. It finds Python, and installs or upgrades cmssos for this user.
setlocal
set "found="
rem First the versions for which the accelerators exist.
call :try py -3.13
call :try py -3.14
call :try py -3.12
call :try py -3
call :try python
if not defined found goto missing
if not exist "%~dp0install.py" goto zipped
%found% "%~dp0install.py"
set "result=%errorlevel%"
pause
exit /b %result%

:try
if defined found exit /b
%* -c "import sys; sys.exit(sys.version_info < (3, 11))" >nul 2>&1
if "%errorlevel%"=="0" set "found=%*"
exit /b

:missing
echo cmssos needs Python 3.11 or later, and this computer has none.
echo Get it from https://www.python.org/downloads/ and then double-click this file again.
pause
exit /b 1

:zipped
echo Unpack the whole download first: right-click the zip file, and choose Extract All.
pause
exit /b 1
