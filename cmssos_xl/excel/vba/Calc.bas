Option Explicit

' LibreOffice Calc has no xlwings. Python works on a temporary copy, and its sheets are copied back.
' Excel skips the body of an #If False block; LibreOffice runs it.

Private Const ALL_BUT_SHAPES = 895

Public Function InCalc() As Boolean
    InCalc = False
#If False Then
    InCalc = True
#End If
End Function

Public Sub PressInCalc(ByVal button As String, ByVal answer As String)
#If False Then
    Dim document As Object, files As Object, folder As String, python As String, arguments As String
    Dim pages As Object, number As Integer, order As String
    Set document = ThisComponent
    Set files = CreateUnoService("com.sun.star.ucb.SimpleFileAccess")
    folder = CreateUnoService("com.sun.star.io.TempFile").Uri & "-cmssos"
    files.createFolder folder
    document.calculate
    document.storeToURL folder & "/book.xlsx", Array(Setting("FilterName", "Calc MS Excel 2007 XML"))
    python = document.Sheets.getByName("xlwings.conf").getCellByPosition(1, 0).String
    arguments = ToHex(button & Chr(10) & ConvertFromURL(folder) & Chr(10) & document.URL & Chr(10) & answer)
    Shell ConvertToURL(python), 0, "-E -P -m cmssos_xl.excel.calc " & arguments, True
    If files.exists(folder & "/orders.txt") Then
        If files.exists(folder & "/pages.xlsx") Then
            Set pages = StarDesktop.loadComponentFromURL(folder & "/pages.xlsx", "_blank", 0, Array(Setting("Hidden", True)))
        End If
        number = FreeFile
        Open folder & "/orders.txt" For Input As #number
        Do While Not EOF(number)
            Line Input #number, order
            CarryOut document, pages, Split(order, ",")
        Loop
        Close #number
        If Not pages Is Nothing Then pages.close True
    Else
        MsgBox "cmssos could not be started with " & python & ". Run ""cmssos doctor"" to see why.", 48, "cmssos"
    End If
    files.kill folder
#End If
End Sub

#If False Then
Private Sub CarryOut(document As Object, pages As Object, fields As Variant)
    Dim sheet As Object, title As String, cell As Object
    title = FromHex(fields(1))
    If fields(0) = "say" Then
        MsgBox title, 48, "cmssos"
        Exit Sub
    End If
    If Not document.Sheets.hasByName(title) Then document.Sheets.insertNewByName title, document.Sheets.Count
    Set sheet = document.Sheets.getByName(title)
    If fields(0) = "page" Then
        sheet.IsVisible = True
        CopySheet pages, document, sheet
        document.CurrentController.freezeAtPosition CLng(fields(3)), CLng(fields(2))
        sheet.IsVisible = (fields(4) = "0")
    ElseIf fields(0) = "show" Then
        document.CurrentController.setActiveSheet sheet
    Else
        Set cell = sheet.getCellByPosition(CLng(fields(3)) - 1, CLng(fields(2)) - 1)
        If fields(0) = "number" Then cell.Value = Val(fields(4)) Else cell.String = FromHex(fields(4))
    End If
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
    sheet.clearContents ALL_BUT_SHAPES
    Set view = document.CurrentController
    view.select sheet.getCellByPosition(0, 0)
    view.insertTransferable pages.CurrentController.getTransferable()
    view.select sheet.getCellByPosition(0, 0)
    For column = 0 To used.RangeAddress.EndColumn
        sheet.Columns.getByIndex(column).Width = source.Columns.getByIndex(column).Width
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
