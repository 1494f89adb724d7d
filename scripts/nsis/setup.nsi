; The setup program, for one user. scripts/installer.py defines the names that are not defined here.

; NSIS for Windows comes only with 32-bit stubs, and Wine may run only 64-bit ones.
!if /FileExists "${NSISDIR}\Stubs\zlib-amd64-unicode"
  Target amd64-unicode
!else
  Target x86-unicode
!endif
SetCompressor ${COMPRESSOR}
RequestExecutionLevel user
ManifestDPIAware true
AllowSkipFiles off

!define PROGRAM "Bonifikata.exe"
!define COMMANDS "bonifikata-cli.exe"
!define UNINSTALLER "bonifikata-uninstall.exe"
!define LIST "bonifikata-files.txt"
!define SHORTCUT "$SMPROGRAMS\Bonifikata.lnk"
!define KEY "Software\Microsoft\Windows\CurrentVersion\Uninstall\Bonifikata"

; Exit statuses. NSIS itself gives 1 when the user cancels, and 2 when a file cannot be written.
!define IN_USE 3
!define NEWER_INSTALLED 4
!define BAD_FOLDER 5
!define OLD_WINDOWS 6

!include FileFunc.nsh
!include LogicLib.nsh
!include MUI2.nsh
!include WinVer.nsh
!include WordFunc.nsh
!include x64.nsh

Var Installed ; The version that is already there, if any.
Var Previous ; Its folder.
Var Greeting
Var Fault

!include files.nsh
!include wizard.nsh

Name "Bonifikata"
OutFile "${SCRATCH}\setup.exe"
InstallDir "$LOCALAPPDATA\Programs\Bonifikata"
InstallDirRegKey HKCU "${KEY}" "InstallLocation"

VIProductVersion "${VERSION_NUMBERS}"
VIAddVersionKey /LANG=${LANG_POLISH} "CompanyName" "Bonifikata"
VIAddVersionKey /LANG=${LANG_POLISH} "ProductName" "Bonifikata"
VIAddVersionKey /LANG=${LANG_POLISH} "ProductVersion" "${VERSION}"
VIAddVersionKey /LANG=${LANG_POLISH} "FileVersion" "${VERSION}"
VIAddVersionKey /LANG=${LANG_POLISH} "FileDescription" "Instalator programu Bonifikata"
VIAddVersionKey /LANG=${LANG_POLISH} "LegalCopyright" "Licencje składników: folder licences"

Function ConfirmDowngrade
  ${GetParameters} $0
  ClearErrors
  ${GetOptions} $0 "/DOWNGRADE" $1
  ${If} ${Errors}
  ${AndIfNot} ${Cmd} `MessageBox MB_YESNO|MB_ICONEXCLAMATION|MB_DEFBUTTON2 \
      "Zainstalowana wersja $Installed jest nowsza niż ta (${VERSION}).$\n$\nStarszy program może nie otworzyć \
      rejestru, którego używała nowsza wersja. Trzeba będzie wtedy wrócić do nowszej wersji albo do kopii rejestru \
      sprzed aktualizacji.$\n$\nCzy mimo to zainstalować starszą wersję?" /SD IDNO IDYES`
    SetErrorLevel ${NEWER_INSTALLED}
    Quit
  ${EndIf}
FunctionEnd

; NSIS passes over a /D= that it cannot use, and would install somewhere else.
Function RefuseIgnoredFolder
  System::Call 'kernel32::GetCommandLine() t .r0'
  ClearErrors
  ${WordFind} $0 "/D=" "E+1}" $0
  ${IfNot} ${Errors}
    StrCpy $1 $INSTDIR
    StrCpy $INSTDIR $0 ; This variable drops a final backslash.
    ${If} $INSTDIR != $1
      MessageBox MB_ICONSTOP "Nie można użyć folderu $0.$\n$\nPodaj /D= na końcu polecenia, z pełną ścieżką \
          i bez cudzysłowów." /SD IDOK
      SetErrorLevel ${BAD_FOLDER}
      Quit
    ${EndIf}
  ${EndIf}
FunctionEnd

Function .onInit
  ${IfNot} ${AtLeastWin10}
  ${OrIfNot} ${RunningX64}
    MessageBox MB_ICONSTOP "Bonifikata wymaga 64-bitowego systemu Windows 10 lub nowszego." /SD IDOK
    SetErrorLevel ${OLD_WINDOWS}
    Quit
  ${EndIf}
  Call RunAlone
  Call RefuseIgnoredFolder

  ReadRegStr $Installed HKCU "${KEY}" "DisplayVersion"
  ReadRegStr $Previous HKCU "${KEY}" "InstallLocation"
  ${If} $Previous == ""
  ${OrIfNot} ${FileExists} "$Previous\${LIST}"
    StrCpy $Previous ""
    StrCpy $Greeting "Program zostanie zainstalowany na Twoim koncie. Uprawnienia administratora nie są potrzebne."
  ${Else}
    StrCpy $Greeting "Wersja $Installed, zainstalowana w folderze $Previous, zostanie zastąpiona wersją ${VERSION}."
  ${EndIf}
  ${If} $Installed != ""
    ${VersionCompare} $Installed "${VERSION}" $0
    ${If} $0 == 1
      Call ConfirmDowngrade
    ${EndIf}
  ${EndIf}
FunctionEnd

Function RefuseBadFolder
  Call JudgeFolder
  ${If} $Fault != ""
    MessageBox MB_ICONSTOP $Fault /SD IDOK
    SetErrorLevel ${BAD_FOLDER}
    Abort
  ${EndIf}
FunctionEnd

Function Register
  SetOutPath $DOCUMENTS ; The shortcut starts there, so file dialogs do not offer the program's folder.
  CreateDirectory $SMPROGRAMS
  CreateShortcut "${SHORTCUT}" "$INSTDIR\${PROGRAM}" "" "" 0 SW_SHOWNORMAL "" "Przerwy w dostawie energii i bonifikaty"
  WriteRegStr HKCU "${KEY}" "DisplayName" "Bonifikata"
  WriteRegStr HKCU "${KEY}" "DisplayVersion" "${VERSION}"
  WriteRegStr HKCU "${KEY}" "DisplayIcon" "$INSTDIR\${PROGRAM}"
  WriteRegStr HKCU "${KEY}" "Publisher" "Bonifikata"
  WriteRegStr HKCU "${KEY}" "InstallLocation" $INSTDIR
  WriteRegStr HKCU "${KEY}" "UninstallString" '"$INSTDIR\${UNINSTALLER}"'
  WriteRegStr HKCU "${KEY}" "QuietUninstallString" '"$INSTDIR\${UNINSTALLER}" /S'
  WriteRegDWORD HKCU "${KEY}" "EstimatedSize" ${KILOBYTES}
  WriteRegDWORD HKCU "${KEY}" "NoModify" 1
  WriteRegDWORD HKCU "${KEY}" "NoRepair" 1
FunctionEnd

Section
  Call RefuseBadFolder
  StrCpy $Folder $INSTDIR
  Call WaitUntilClosed
  ${If} $Previous != ""
  ${AndIf} $Previous != $INSTDIR ; /D= moves the program.
    StrCpy $Folder $Previous
    Call WaitUntilClosed
    Call RemoveInstallation
  ${EndIf}
  StrCpy $Folder $INSTDIR
  Call RemoveListed
  Delete "$INSTDIR\${LIST}"
  Call RefuseBadFolder ; Whatever is still there is not ours.

  ; The list and the uninstaller go first, so that an interrupted installation can be repeated or removed.
  SetOutPath $INSTDIR
  File "/oname=${LIST}" "${SCRATCH}\files.txt"
  WriteUninstaller "$INSTDIR\${UNINSTALLER}"
  File /r "${BUNDLE}\*"
  Call Register
SectionEnd

Function un.onInit
  Call un.RunAlone
FunctionEnd

Section Uninstall
  StrCpy $Folder $INSTDIR
  ${IfNot} ${FileExists} "$INSTDIR\${LIST}"
    MessageBox MB_ICONSTOP "W folderze $INSTDIR nie ma spisu plików programu (${LIST}), więc niczego nie usunięto." \
        /SD IDOK
    SetErrorLevel ${BAD_FOLDER}
    Abort
  ${EndIf}
  Call un.WaitUntilClosed
  Call un.RemoveInstallation
  ReadRegStr $0 HKCU "${KEY}" "InstallLocation"
  ${If} $0 == $INSTDIR ; A copy's uninstaller leaves the installed program's entries alone.
  ${OrIfNot} ${FileExists} "$0\${LIST}"
    Delete "${SHORTCUT}"
    DeleteRegKey HKCU "${KEY}"
  ${EndIf}
SectionEnd
