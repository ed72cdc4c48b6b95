Option Explicit

' LibreOffice Calc has no xlwings. Python works on a temporary copy, and its sheets are copied back.
' Excel skips the body of an #If False block; LibreOffice runs it.

Private Const ALL_BUT_SHAPES = 895
Private Const CONTENTS_AND_COMMENTS = 31

Public Function InCalc() As Boolean
    InCalc = False
#If False Then
    InCalc = True
#End If
End Function

' The chosen files, one a line.
Public Function PickFilesInCalc() As String
    PickFilesInCalc = ""
#If False Then
    Dim picker As Object, file As Variant, paths As String
    Set picker = CreateUnoService("com.sun.star.ui.dialogs.FilePicker")
    picker.setMultiSelectionMode True
    picker.appendFilter "Tables", "*.csv;*.txt;*.tsv;*.xlsx;*.xlsm"
    If picker.execute() = 1 Then
        For Each file In picker.getSelectedFiles()
            paths = paths & ConvertFromURL(file) & Chr(10)
        Next file
    End If
    PickFilesInCalc = paths
#End If
End Function

Public Sub PressInCalc(ByVal button As String, ByVal answer As String)
#If False Then
    Dim document As Object, files As Object, folder As String, python As Variant, arguments As String
    Dim pages As Object, number As Integer, order As String, question As Variant
    Set document = ThisComponent
    Set files = CreateUnoService("com.sun.star.ucb.SimpleFileAccess")
    folder = CreateUnoService("com.sun.star.io.TempFile").Uri & "-cmssos"
    files.createFolder folder
    document.calculate
    document.storeToURL folder & "/book.xlsx", Array(Setting("FilterName", "Calc MS Excel 2007 XML"))
    arguments = ToHex(button & Chr(10) & ConvertFromURL(folder) & Chr(10) & document.URL & Chr(10) & answer)
    For Each python In Array(RecordedPython(), document.Sheets.getByName("xlwings.conf").getCellByPosition(1, 0).String)
        If python <> "" And Not files.exists(folder & "/orders.txt") Then
            If files.exists(ConvertToURL(python)) Then
                Shell ConvertToURL(python), 0, "-E -P -m cmssos_xl.excel.calc " & arguments & " 4", True
            End If
        End If
    Next python

    If files.exists(folder & "/orders.txt") Then
        If files.exists(folder & "/pages.xlsx") Then
            Set pages = StarDesktop.loadComponentFromURL(folder & "/pages.xlsx", "_blank", 0, Array(Setting("Hidden", True)))
        End If
        number = FreeFile
        Open folder & "/orders.txt" For Input As #number
        Do While Not EOF(number)
            Line Input #number, order
            If Left(order, 4) = "ask," Then question = Split(order, ",") Else CarryOut document, pages, Split(order, ",")
        Loop
        Close #number
        If Not pages Is Nothing Then pages.close True
    Else
        MsgBox HowToInstall(), 48, "cmssos"
    End If
    files.kill folder
    If IsArray(question) Then
        If MsgBox(FromHex(question(1)), 36, "cmssos") = 6 Then PressInCalc FromHex(question(2)), FromHex(question(3))
    End If
#End If
End Sub

#If False Then
Private Sub CarryOut(document As Object, pages As Object, fields As Variant)
    Dim sheet As Object, title As String
    title = FromHex(fields(1))
    If fields(0) = "say" Then
        MsgBox title, 48, "cmssos"
        Exit Sub
    End If
    If fields(0) = "copy" Then
        document.storeToURL ConvertToURL(title), Array(Setting("FilterName", FromHex(fields(2))))
        Exit Sub
    End If
    Set sheet = SheetNamed(document, title)
    If fields(0) = "page" Then
        sheet.IsVisible = True
        CopySheet pages, document, sheet
        document.CurrentController.freezeAtPosition CLng(fields(3)), CLng(fields(2))
        sheet.IsVisible = (fields(4) = "0")
    ElseIf fields(0) = "show" Then
        sheet.IsVisible = True
        document.CurrentController.setActiveSheet sheet
    ElseIf InStr(" number text date formula ", " " & fields(0) & " ") > 0 Then
        FillCell document, sheet.getCellByPosition(CLng(fields(3)) - 1, CLng(fields(2)) - 1), fields
    Else
        ChangeCells document, sheet, fields
    End If
End Sub

Private Function SheetNamed(document As Object, ByVal title As String) As Object
    If Not document.Sheets.hasByName(title) Then document.Sheets.insertNewByName title, document.Sheets.Count
    Set SheetNamed = document.Sheets.getByName(title)
End Function

' After the sheet come the top, left, bottom and right of the cells.
Private Sub ChangeCells(document As Object, sheet As Object, fields As Variant)
    Dim cells As Object, place As Variant, row As Long, above As Variant
    Set cells = sheet.getCellRangeByPosition(fields(3) - 1, fields(2) - 1, fields(5) - 1, fields(4) - 1)
    place = cells.RangeAddress
    Select Case fields(0)
    Case "insert"
        sheet.insertCells place, com.sun.star.sheet.CellInsertMode.DOWN
    Case "delete"
        sheet.removeRange place, com.sun.star.sheet.CellDeleteMode.UP
    Case "look"
        above = sheet.getCellRangeByPosition(place.StartColumn, place.StartRow - 1, place.EndColumn, place.StartRow - 1).RangeAddress
        For row = place.StartRow To place.EndRow
            sheet.copyRange sheet.getCellByPosition(place.StartColumn, row).CellAddress, above
        Next row
        cells.clearContents CONTENTS_AND_COMMENTS
    Case "fill"
        Set cells = sheet.getCellRangeByPosition(place.StartColumn, place.StartRow - 1, place.EndColumn, place.EndRow)
        cells.fillAuto com.sun.star.sheet.FillDirection.TO_BOTTOM, 1
    Case "move"
        sheet.moveRange SheetNamed(document, FromHex(fields(6))).getCellByPosition(fields(8) - 1, fields(7) - 1).CellAddress, place
    Case "merge"
        cells.merge fields(6) = "1"
    Case "table"
        If document.DatabaseRanges.hasByName(FromHex(fields(6))) Then document.DatabaseRanges.getByName(FromHex(fields(6))).setDataArea place
    Case "italic"
        cells.CharPosture = 2 * Val(fields(6))
    Case "format"
        If FromHex(fields(6)) = "General" Or Not HasOwnDateFormat(document, cells.NumberFormat) Then
            cells.NumberFormat = FormatKey(document, FromHex(fields(6)))
        End If
    End Select
End Sub

Private Function HasOwnDateFormat(document As Object, ByVal code As Long) As Boolean
    HasOwnDateFormat = (document.NumberFormats.getByKey(code).Type And com.sun.star.util.NumberFormat.DATE) <> 0 _
        And code <> FormatKey(document, "ddd yyyy-mm-dd") And code <> FormatKey(document, "ddd yyyy-mm-dd hh:mm")
End Function

Private Function FormatKey(document As Object, ByVal text As String) As Long
    Dim english As Variant, code As Long
    english = CreateUnoStruct("com.sun.star.lang.Locale")
    english.Language = "en"
    english.Country = "US"
    text = Replace(UCase(text), "DDD", "NN")
    code = document.NumberFormats.queryKey(text, english, False)
    If text = "GENERAL" Then code = 0
    If code < 0 Then code = document.NumberFormats.addNew(text, english)
    FormatKey = code
End Function

Private Function RecordedPython() As String
    On Error Resume Next
    If GetGuiType() = 1 Then
        RecordedPython = CreateObject("WScript.Shell").RegRead("HKCU\Software\cmssos\Python")
    Else
        RecordedPython = Environ("HOME") & "/.cmssos/python"
    End If
End Function

' After the value come the column's width, and maybe a number format, bold, a size and two colours.
Private Sub FillCell(document As Object, cell As Object, fields As Variant)
    Dim text As String
    If fields(0) = "number" Then
        cell.Value = Val(fields(4))
    ElseIf fields(0) = "formula" Then
        cell.Formula = FromHex(fields(4))
    ElseIf fields(0) = "text" Then
        If fields(4) = "" Then cell.Formula = "" Else cell.String = FromHex(fields(4))
    Else
        text = FromHex(fields(4))
        cell.Value = CDbl(DateSerial(Val(Left(text, 4)), Val(Mid(text, 6, 2)), Val(Mid(text, 9, 2)))) _
            - CDbl(CDateFromUnoDate(document.NullDate)) _
            + (Val(Mid(text, 12, 2)) * 3600 + Val(Mid(text, 15, 2)) * 60 + Val(Mid(text, 18))) / 86400
    End If
    If Val(fields(5)) > 0 Then
        cell.Columns.Width = 200 * Val(fields(5))
        cell.Columns.IsVisible = True
        cell.Spreadsheet.IsVisible = True
    End If
    If UBound(fields) < 6 Then Exit Sub
    cell.NumberFormat = FormatKey(document, FromHex(fields(6)))
    cell.CharWeight = 100 + 50 * Val(fields(7))
    cell.CharHeight = Val(fields(8))
    cell.CharColor = CLng("&H1" & fields(9)) - 16777216
    If fields(10) <> "" Then cell.CellBackColor = CLng("&H1" & fields(10)) - 16777216
End Sub

' The sheet is filled in place, so that formulas which point at it survive.
Private Sub CopySheet(pages As Object, document As Object, sheet As Object)
    Dim source As Object, used As Object, column As Long, view As Object
    Set source = pages.Sheets.getByName(sheet.Name)
    Set used = source.createCursor()
    used.gotoEndOfUsedArea True
    pages.CurrentController.select used
    sheet.filter sheet.createFilterDescriptor(True)
    sheet.Rows.IsVisible = True
    sheet.Columns.IsVisible = True
    sheet.clearContents ALL_BUT_SHAPES
    Set view = document.CurrentController
    view.select sheet.getCellByPosition(0, 0)
    view.insertTransferable pages.CurrentController.getTransferable()
    view.select sheet.getCellByPosition(0, 0)
    For column = 0 To used.RangeAddress.EndColumn
        sheet.Columns.getByIndex(column).Width = source.Columns.getByIndex(column).Width
        sheet.Columns.getByIndex(column).IsVisible = source.Columns.getByIndex(column).IsVisible
    Next column
End Sub

Private Function Setting(ByVal title As String, ByVal content As Variant) As Variant
    Dim pair As Variant
    pair = CreateUnoStruct("com.sun.star.beans.PropertyValue")
    pair.Name = title
    pair.Value = content
    Setting = pair
End Function

Private Function FromHex(ByVal digits As String) As String
    Dim position As Long, text As String
    For position = 1 To Len(digits) Step 4
        text = text & ChrW(256 * CLng("&H" & Mid(digits, position, 2)) + CLng("&H" & Mid(digits, position + 2, 2)))
    Next position
    FromHex = text
End Function
#End If
