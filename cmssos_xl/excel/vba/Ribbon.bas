Option Explicit

' Each button of the ribbon names its macro in its tag.
Public Sub CmssosClicked(control As IRibbonControl)
    If ActiveWorkbook Is Nothing Then
        MsgBox "Open a planning workbook first, and click Enable Editing if Excel offers it.", 48, "cmssos"
    Else
        Application.Run "'" & ThisWorkbook.Name & "'!Buttons." & control.Tag
    End If
End Sub
