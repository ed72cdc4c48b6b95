Option Explicit

' The macros behind the buttons, in a macro workbook and in the add-in alike.

Private Const LONGEST_ANSWER = 500
Private busy As Boolean

Public Sub CatchUp()
    AskAndPress "catch up", "Which day is it? It becomes Today, and work that was booked before it counts as done.", _
        Format(Date, "yyyy-mm-dd")
End Sub

Public Sub Agree()
    AskAndPress "agree", "Which orders have the firms agreed to? Type their names with ; between, or all.", "all"
End Sub

Public Sub Quote()
    Press "quote", ""
End Sub

Public Sub Accept()
    AskAndPress "accept", "Which option? Type its number. With several enquiries, type the enquiry, then ; and the number.", "1"
End Sub

Public Sub Bottlenecks()
    Press "bottlenecks", ""
End Sub

Public Sub Archive()
    AskAndPress "archive", "Which delivered orders should be cleared out? Type their names with ; between, or all.", "all"
End Sub

Public Sub ImportFiles()
    Dim paths As String
    If InCalc() Then paths = PickFilesInCalc() Else paths = PickFiles()
    If paths <> "" Then Press "import", paths
End Sub

Public Sub Review()
    Press "review", ""
End Sub

Public Sub SendDrafts()
    Press "send", ""
End Sub

Public Sub SearchAfresh()
    Press "search afresh", ""
End Sub

Public Sub More()
    Select Case Trim(InputBox("Type a number." & Chr(10) & "1  Search afresh for a better plan than the agreed one" & Chr(10) _
        & "2  Keep orders exactly as they are planned" & Chr(10) & "3  Take back what Keep has fixed", "cmssos", "1"))
    Case "1"
        SearchAfresh
    Case "2"
        Keep
    Case "3"
        TakeBack
    End Select
End Sub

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
    AskAndPress "keep", "Which orders may not move at all? Type their names with ; between, or all.", "all"
End Sub

Public Sub TakeBack()
    AskAndPress "take back", "Which kept orders may move again? Type their names with ; between, or all.", "all"
End Sub

' The chosen files, one a line. Excel for Mac takes no filter, and gives one file.
Private Function PickFiles() As String
    Dim chosen As Variant
#If Mac Then
    chosen = Application.GetOpenFilename()
#Else
    chosen = Application.GetOpenFilename("Tables,*.csv;*.txt;*.tsv;*.xlsx;*.xlsm", 1, "Import into cmssos", , True)
#End If
    PickFiles = ""
    If IsArray(chosen) Then
        PickFiles = Join(chosen, Chr(10))
    ElseIf VarType(chosen) = vbString Then
        PickFiles = chosen
    End If
End Function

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
        MsgBox "Rename the workbook, or its folder, so that it holds none of $ ` "" | \", 48, "cmssos"
    ElseIf PythonIsMissing() Then
        MsgBox HowToInstall(), 48, "cmssos"
    Else
        RunPython "import cmssos_xl.excel.button as b; b.press('" & button & "', " & AnswerForPython(answer) & ")"
    End If
    busy = False
    Exit Sub
failed:
    busy = False
    MsgBox WhyItFailed(Err.Number, Err.Description), 48, "cmssos"
End Sub

' cmd.exe takes 8,191 characters, and each of an answer's becomes four. So a long answer goes through a file.
Private Function AnswerForPython(ByVal answer As String) As String
    Dim path As String, number As Integer
    AnswerForPython = "'" & ToHex(answer) & "'"
#If Mac Then
#Else
    If Len(answer) > LONGEST_ANSWER Then
        path = Environ("Temp") & "\cmssos-answer-" & Format(Timer * 100, "0") & ".txt"
        number = FreeFile
        Open path For Output As #number
        Print #number, ToHex(answer)
        Close #number
        AnswerForPython = "answer_file='" & ToHex(path) & "'"
    End If
#End If
End Function

Public Function HowToInstall() As String
    HowToInstall = "cmssos is not set up on this computer. Get the cmssos folder, and double-click the set-up file in it. " & _
        "If cmssos is installed already, run ""cmssos prepare"" once."
End Function

Private Function WhyItFailed(ByVal number As Long, ByVal description As String) As String
    WhyItFailed = "cmssos could not run (" & description & "). Run ""cmssos doctor"" to see why."
#If Mac Then
#Else
    If number = 70 Or number = -2147024891 Then
        WhyItFailed = "Excel may not start programs here. That is most often a rule of Microsoft Defender, ""Block all " & _
            "Office applications from creating child processes"". Ask your IT people for an exception. Until then, run " & _
            """cmssos watch"" with this workbook's name: it solves each time that you save."
    End If
#End If
End Function

' The Python that this computer has on record, or else the one that the settings name. Blank if neither is here.
Public Function FindPython() As String
    Dim recorded As String, found As String
    found = GetConfig("INTERPRETER_WIN", "")
#If Mac Then
#Else
    On Error Resume Next
    recorded = WScript().RegRead("HKCU\Software\cmssos\Python")
    On Error GoTo 0
    If Not FileExistsOnWindows(found) Then found = ""
    If recorded <> "" Then
        If FileExistsOnWindows(recorded) Then found = recorded
    End If
#End If
    FindPython = found
End Function

Private Function PythonIsMissing() As Boolean
    PythonIsMissing = False
#If Mac Then
#Else
    PythonIsMissing = (FindPython() = "")
#End If
End Function

' On macOS xlwings puts the workbook's path into a shell command as it is.
Private Function NameUpsetsTheShell() As Boolean
    NameUpsetsTheShell = False
#If Mac Then
    NameUpsetsTheShell = ActiveWorkbook.FullName Like "*[$`""|\]*"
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
