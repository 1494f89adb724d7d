; The wizard's pages. NSIS's own Polish does not inflect the program's name, so most texts are ours.

!define MUI_ICON "${ICON}"
!define MUI_UNICON "${ICON}"
!define DATA_STAYS "Rejestr, jego kopie, pisma i ustawienia"
BrandingText "Bonifikata ${VERSION}"
Caption "Instalacja programu Bonifikata ${VERSION}"
UninstallCaption "Usuwanie programu Bonifikata ${VERSION}"

!macro Heading title subtitle
  !define MUI_PAGE_HEADER_TEXT "${title}"
  !define MUI_PAGE_HEADER_SUBTEXT "${subtitle}"
!macroend

!define MUI_WELCOMEPAGE_TITLE "Bonifikata ${VERSION}"
!define MUI_WELCOMEPAGE_TEXT "Rejestr przerw w dostawie energii i bonifikat dla odbiorców.$\n$\n$Greeting$\n$\n\
    ${DATA_STAYS} pozostaną bez zmian."
!insertmacro MUI_PAGE_WELCOME

!insertmacro Heading "Licencje" "Program korzysta z bibliotek i czcionki innych autorów."
!define MUI_LICENSEPAGE_TEXT_TOP "Składniki programu i ich licencje (po angielsku):"
!define MUI_LICENSEPAGE_TEXT_BOTTOM "Pełne teksty znajdziesz po instalacji w folderze licences oraz w programie: \
    Ustawienia, karta Program, przycisk Licencje."
!define MUI_LICENSEPAGE_BUTTON "$(^NextBtn)"
!insertmacro MUI_PAGE_LICENSE "${SCRATCH}\licences.txt"

!insertmacro Heading "Folder programu" "Wybierz, gdzie zainstalować program."
!define MUI_DIRECTORYPAGE_TEXT_TOP "Do tego folderu trafią tylko pliki programu. Rejestr jest przechowywany osobno."
!define MUI_PAGE_CUSTOMFUNCTION_PRE SkipIfInstalled
!define MUI_PAGE_CUSTOMFUNCTION_LEAVE StayIfBadFolder
!insertmacro MUI_PAGE_DIRECTORY

!insertmacro Heading "Instalacja" "Trwa kopiowanie plików programu."
!insertmacro MUI_PAGE_INSTFILES

!define MUI_FINISHPAGE_TITLE "Program został zainstalowany"
!define MUI_FINISHPAGE_TEXT "Znajdziesz go w menu Start pod nazwą Bonifikata."
!define MUI_FINISHPAGE_TEXT_LARGE
!define MUI_FINISHPAGE_RUN
!define MUI_FINISHPAGE_RUN_TEXT "&Uruchom program Bonifikata"
!define MUI_FINISHPAGE_RUN_FUNCTION Start
!define MUI_FINISHPAGE_NOREBOOTSUPPORT
!insertmacro MUI_PAGE_FINISH

!insertmacro Heading "Usuwanie programu" "Twoje dane zostaną zachowane."
!define MUI_UNCONFIRMPAGE_TEXT_TOP "Zostaną usunięte tylko pliki programu i skrót w menu Start. ${DATA_STAYS} \
    pozostaną na miejscu, nawet jeśli są w folderze programu."
!define MUI_UNCONFIRMPAGE_TEXT_LOCATION "Folder:"
!insertmacro MUI_UNPAGE_CONFIRM

!insertmacro Heading "Usuwanie programu" "Trwa usuwanie plików programu."
!define MUI_INSTFILESPAGE_FINISHHEADER_TEXT "Program został usunięty"
!define MUI_INSTFILESPAGE_FINISHHEADER_SUBTEXT "${DATA_STAYS} pozostały na miejscu."
!insertmacro MUI_UNPAGE_INSTFILES

!insertmacro MUI_LANGUAGE "Polish"

Function SkipIfInstalled
  ${If} $Previous != ""
    Abort
  ${EndIf}
FunctionEnd

Function StayIfBadFolder
  Call JudgeFolder
  ${If} $Fault != ""
    MessageBox MB_ICONEXCLAMATION $Fault
    Abort
  ${EndIf}
FunctionEnd

Function Start
  Exec '"$INSTDIR\${PROGRAM}"'
FunctionEnd
