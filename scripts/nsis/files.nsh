; The program's files. Only those in its list are ever removed, and a folder only when it is empty.

Var Folder ; The installation that is waited for or removed.
Var Kind ; F for a file, D for a folder, and empty at the list's end.
Var Entry

!macro ReadEntry list
  FileReadUTF16LE ${list} $Entry
  StrCpy $Kind $Entry 2 -2
  ${If} $Kind == "$\r$\n" ; A line that was cut short could name another file.
    StrCpy $Kind $Entry 1
    StrCpy $Entry $Entry -2 2
  ${Else}
    StrCpy $Kind ""
  ${EndIf}
!macroend

!macro RetryOrAbort text
  ${IfNot} ${Cmd} `MessageBox MB_RETRYCANCEL|MB_ICONEXCLAMATION "${text}" /SD IDCANCEL IDRETRY`
    SetErrorLevel ${IN_USE}
    Abort
  ${EndIf}
!macroend

; Windows lets nobody open a running program for writing. It is never killed: a form may hold unsaved work.
!macro WaitFor name
  ${DoWhile} ${FileExists} "$Folder\${name}"
    FileOpen $0 "$Folder\${name}" a
    ${If} $0 != ""
      FileClose $0
      ${Break}
    ${EndIf}
    !insertmacro RetryOrAbort "Program Bonifikata jest uruchomiony.$\n$\nZapisz pracę, zamknij jego okna i poczekaj \
        na koniec poleceń, na przykład tworzenia kopii. Potem spróbuj ponownie."
  ${Loop}
!macroend

; NSIS gives the uninstaller only functions whose names begin with "un.".
!macro SharedFunctions un
  Function ${un}RunAlone
    System::Call 'kernel32::CreateMutex(p 0, i 0, t "BonifikataSetup") p ?e'
    Pop $0
    ${If} $0 == 183 ; ERROR_ALREADY_EXISTS
      MessageBox MB_ICONEXCLAMATION "Trwa już instalowanie lub usuwanie programu Bonifikata." /SD IDOK
      SetErrorLevel ${IN_USE}
      Quit
    ${EndIf}
  FunctionEnd

  Function ${un}WaitUntilClosed
    !insertmacro WaitFor "${PROGRAM}"
    !insertmacro WaitFor "${COMMANDS}"
  FunctionEnd

  Function ${un}RemoveListed
    ${IfNot} ${FileExists} "$Folder\${LIST}"
      Return
    ${EndIf}
    ${Do}
      FileOpen $0 "$Folder\${LIST}" r
      ${If} $0 != ""
        ${Break}
      ${EndIf}
      !insertmacro RetryOrAbort "Nie można odczytać spisu plików programu, $Folder\${LIST}."
    ${Loop}
    ${Do}
      !insertmacro ReadEntry $0
      ${If} $Kind == "D"
        RMDir "$Folder\$Entry"
      ${ElseIf} $Kind == "F"
        ${Do}
          ClearErrors
          Delete "$Folder\$Entry"
          ${IfNot} ${Errors}
            ${Break}
          ${EndIf}
          !insertmacro RetryOrAbort "Nie można usunąć pliku $Folder\$Entry.$\n$\nZamknij program, który go używa, \
              i spróbuj ponownie."
        ${Loop}
      ${EndIf}
    ${LoopUntil} $Kind == ""
    FileClose $0
  FunctionEnd

  Function ${un}RemoveInstallation
    SetOutPath $TEMP ; The working folder cannot be removed.
    Call ${un}RemoveListed
    Delete "$Folder\${LIST}"
    Delete "$Folder\${UNINSTALLER}"
    RMDir $Folder
  FunctionEnd
!macroend
!insertmacro SharedFunctions ""
!insertmacro SharedFunctions "un."

; Sets $Fault if installing would overwrite a file that is not ours.
Function FindClash
  InitPluginsDir
  File "/oname=$PLUGINSDIR\files.txt" "${SCRATCH}\files.txt"
  FileOpen $0 "$PLUGINSDIR\files.txt" r
  ${Do}
    !insertmacro ReadEntry $0
    ${If} $Kind == ""
      ${Break}
    ${ElseIf} $Kind == "D"
    ${AndIf} ${FileExists} "$INSTDIR\$Entry\*.*"
      ${Continue}
    ${ElseIf} ${FileExists} "$INSTDIR\$Entry"
      StrCpy $Fault "W folderze $INSTDIR jest już plik $Entry, który nie pochodzi z tego instalatora i nie zostanie \
          zastąpiony.$\n$\nPrzenieś go albo wybierz inny folder."
    ${EndIf}
  ${LoopUntil} $Fault != ""
  FileClose $0
FunctionEnd

; Sets $Fault to why the program cannot go into $INSTDIR, or empties it.
Function JudgeFolder
  StrCpy $Fault ""
  StrLen $0 $INSTDIR
  IntOp $0 $0 + ${LONGEST_NAME}
  ${If} $0 > 258 ; MAX_PATH, less a backslash and the final zero.
    StrCpy $Fault "Ścieżka $INSTDIR jest za długa. Wybierz folder o krótszej ścieżce."
    Return
  ${EndIf}
  StrCpy $1 $INSTDIR
  ${IfNot} ${FileExists} "$INSTDIR\*.*"
    CreateDirectory $INSTDIR
    StrCpy $1 ""
  ${EndIf}
  ClearErrors
  GetTempFileName $0 $INSTDIR
  ${If} ${Errors}
    StrCpy $Fault "W folderze $INSTDIR nie można zapisywać. Wybierz folder, do którego masz uprawnienia."
    Return
  ${EndIf}
  Delete $0
  ${If} $1 == ""
    RMDir $INSTDIR
  ${ElseIfNot} ${FileExists} "$INSTDIR\${LIST}"
    Call FindClash
  ${EndIf}
FunctionEnd
