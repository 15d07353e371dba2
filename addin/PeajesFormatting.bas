Attribute VB_Name = "PeajesFormatting"
' Formatting a result sheet from one message, where Python would make thousands of calls.
Option Explicit
Option Private Module

' Each setting is an area, a kind and a value, as peajes.workbook.live.formatting writes them.
Public Sub PeajesFormat(ByVal bookName As String, ByVal title As String, ByVal settings As String)
    Dim sheet As Object, setting As Variant, parts As Variant
    Set sheet = Workbooks(bookName).Worksheets(title)
    For Each setting In Split(settings, Chr(30))
        parts = Split(setting, Chr(31))
        ApplySetting sheet.Range(parts(0)), parts(1), parts(2)
    Next setting
End Sub

' Val, unlike CDbl, reads a decimal point in every language.
Private Sub ApplySetting(ByVal block As Object, ByVal kind As String, ByVal value As String)
    Select Case kind
        Case "format": block.NumberFormat = value
        Case "bold": block.Font.Bold = True
        Case "size": block.Font.Size = Val(value)
        Case "color": block.Font.Color = ColorOf(value)
        Case "fill": block.Interior.Color = ColorOf(value)
        Case "align": block.HorizontalAlignment = IIf(value = "left", xlLeft, IIf(value = "right", xlRight, xlCenter))
        Case "indent": block.IndentLevel = CLng(value)
        Case "wrap"
            block.WrapText = True
            block.VerticalAlignment = xlCenter
        Case "rule"
            block.Borders(xlEdgeTop).LineStyle = xlContinuous
            block.Borders(xlEdgeTop).Weight = xlThin
            block.Borders(xlEdgeTop).Color = ColorOf(value)
        Case "merge": block.Merge
        Case "width": block.ColumnWidth = Val(value)
        Case "height": block.RowHeight = Val(value)
        Case "fit": block.EntireRow.AutoFit
        Case "link": block.Worksheet.Hyperlinks.Add block, "", value, "Ir a " & value, Mid(value, InStrRev(value, "!") + 1)
        Case Else: Err.Raise 5
    End Select
End Sub

Public Function ColorOf(ByVal digits As String) As Long
    ColorOf = RGB(Val("&H" & Left(digits, 2)), Val("&H" & Mid(digits, 3, 2)), Val("&H" & Right(digits, 2)))
End Function
