Option Explicit

' The macros behind the buttons, in a macro workbook and in the add-in alike.

Private busy As Boolean

Public Sub Solve()
    Press "solve", ""
End Sub

Public Sub Check()
    Press "check", ""
End Sub

Public Sub OpenReport()
    Press "report", ""
End Sub

Public Sub CompareScenarios()
    Press "compare", ""
End Sub

Public Sub Sweep()
    Press "sweep", ""
End Sub

Public Sub TradeOff()
    Press "tradeoff", ""
End Sub

Public Sub Adopt()
    AskAndPress "adopt", "Which plan of the trade-off? Type its number.", "1"
End Sub

Public Sub Keep()
    AskAndPress "keep", "Which orders are agreed? Type their names with ; between, or all.", "all"
End Sub

Public Sub TakeBack()
    AskAndPress "take back", "Which kept orders may move again? Type their names with ; between, or all.", "all"
End Sub

Private Sub AskAndPress(ByVal button As String, ByVal question As String, ByVal suggestion As String)
    Dim answer As String
    answer = InputBox(question, "cmssos", suggestion)
    If answer <> "" Then Press button, answer
End Sub

Public Sub Press(ByVal button As String, ByVal answer As String)
    If busy Then Exit Sub
    busy = True
    On Error GoTo failed
    If InCalc() Then
        PressInCalc button, answer
    ElseIf NameUpsetsTheShell() Then
        MsgBox "Rename the workbook, or its folder, so that it holds none of $ ` "" |", 48, "cmssos"
    Else
        RunPython "import cmssos_xl.excel.button as b; b.press('" & button & "', '" & ToHex(answer) & "')"
    End If
    busy = False
    Exit Sub
failed:
    busy = False
    MsgBox "cmssos could not run (" & Err.Description & "). Run ""cmssos doctor"" to see why.", 48, "cmssos"
End Sub

' On macOS xlwings puts the workbook's path into a shell command as it is.
Private Function NameUpsetsTheShell() As Boolean
    NameUpsetsTheShell = False
#If Mac Then
    NameUpsetsTheShell = ActiveWorkbook.FullName Like "*[$`""|]*"
#End If
End Function

' What the planner types passes a command line, where only hex digits are sure to stay as they are.
Public Function ToHex(ByVal text As String) As String
    Dim position As Long, digits As String
    For position = 1 To Len(text)
        digits = digits & Right("000" & Hex(AscW(Mid(text, position, 1))), 4)
    Next position
    ToHex = digits
End Function
