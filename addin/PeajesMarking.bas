Attribute VB_Name = "PeajesMarking"
' What a sheet's values do not tell the reader. Asking cell by cell from Python would take minutes.
Option Explicit
Option Private Module

' The last row and column that hold anything. UsedRange also counts cells that are only formatted.
Public Function PeajesExtent(ByVal bookName As String, ByVal title As String) As String
    Dim sheet As Object, used As Object, height As Long, width As Long
    Set sheet = Workbooks(bookName).Worksheets(title)
    Set used = sheet.UsedRange
    width = used.Column + used.Columns.Count - 1
    height = LastFilled(sheet, used.Row + used.Rows.Count - 1, width, True)
    PeajesExtent = height & " " & LastFilled(sheet, height, width, False)
End Function

' By halves. Find would be shorter, but it changes the user's search options and skips filtered rows.
Private Function LastFilled(ByVal sheet As Object, ByVal height As Long, ByVal width As Long, ByVal ofRows As Boolean) As Long
    Dim low As Long, high As Long, middle As Long, rest As Object
    low = 1
    high = IIf(ofRows, height, width)
    Do While low < high
        middle = (low + high + 1) \ 2
        Set rest = sheet.Range(sheet.Cells(IIf(ofRows, middle, 1), IIf(ofRows, 1, middle)), sheet.Cells(height, width))
        If Application.WorksheetFunction.CountA(rest) > 0 Then low = middle Else high = middle - 1
    Loop
    LastFilled = low
End Function

' One line a block: its kind, its top, left, bottom and right, and for a format its code.
Public Function PeajesMarks(ByVal bookName As String, ByVal title As String, ByVal filled As String) As String
    Dim used As Object, marks As String, row As Long
    Set used = Workbooks(bookName).Worksheets(title).Range(filled)
    If Workbooks(bookName).Date1904 Then marks = Mark("1904", used, "")
    For row = 1 To used.Rows.Count
        If used.Rows(row).EntireRow.Hidden Then marks = marks & Mark("hidden", used.Rows(row), "")
    Next row
    PeajesMarks = marks & Scanned(used.Worksheet, used.Row, used.Column, used.Rows.Count, used.Columns.Count)
End Function

' Excel answers Null for a block whose cells differ, which is then halved.
Private Function Scanned(ByVal sheet As Object, ByVal row As Long, ByVal column As Long, ByVal height As Long, ByVal width As Long) As String
    Dim block As Object, code As Variant, merged As Variant, found As String
    Set block = sheet.Range(sheet.Cells(row, column), sheet.Cells(row + height - 1, column + width - 1))
    code = block.NumberFormat
    merged = block.MergeCells
    If IsNull(merged) Then merged = True
    If (height = 1 And width = 1) Or Not (IsNull(code) Or merged) Then
        If InStr(code, "%") > 0 Then found = Mark("format", block, code)
        If merged Then found = found & Mark("merged", block.MergeArea, "")
    ElseIf width > 1 Then
        found = Scanned(sheet, row, column, height, width \ 2)
        found = found & Scanned(sheet, row, column + width \ 2, height, width - width \ 2)
    Else
        found = Scanned(sheet, row, column, height \ 2, 1)
        found = found & Scanned(sheet, row + height \ 2, column, height - height \ 2, 1)
    End If
    Scanned = found
End Function

Private Function Mark(ByVal kind As String, ByVal block As Object, ByVal code As String) As String
    Mark = kind & " " & block.Row & " " & block.Column & " " & (block.Row + block.Rows.Count - 1) & " " & _
        (block.Column + block.Columns.Count - 1) & " " & Replace(code, vbLf, "") & vbLf
End Function
