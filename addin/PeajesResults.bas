Attribute VB_Name = "PeajesResults"
' The last run's result tables, read and indexed once a recalculation.
Option Explicit
Option Private Module

Private Const FIRST_ROW As Long = 3
Private Const LAST_COLUMN As Long = 7

Private book As Object, readIn As String, indexes As Collection, hours As Double

Public Sub UseResultsOf(ByVal caller As Object, ByVal token As String)
    If readIn = token & caller.Name Then Exit Sub
    readIn = token & caller.Name
    Set book = caller
    Set indexes = New Collection
    hours = 0
End Sub

' The rows that start with this name.
Public Function RowsOf(ByVal title As String, ByVal one As String) As Collection
    Set RowsOf = RowsBetween(title, 1, one, "")
End Function

' The rows that hold both nodes, either way round, in a column and the next.
Public Function RowsBetween(ByVal title As String, ByVal column As Long, ByVal one As String, ByVal other As String) As Collection
    Dim index As Collection, bucket As Collection, found As Collection, row As Variant, here As String, there As String
    If Not HasKey(indexes, title) Then indexes.Add Indexed(title, column, other <> ""), title
    Set index = indexes.Item(title)
    Set found = New Collection
    If HasKey(index, KeyOf(one, other)) Then
        ' A Collection's keys ignore case, and names do not.
        Set bucket = index.Item(KeyOf(one, other))
        For Each row In bucket
            here = Identifier(row(column))
            If other <> "" Then there = Identifier(row(column + 1))
            If (here = one And there = other) Or (here = other And there = one) Then found.Add row
        Next row
    End If
    Set RowsBetween = found
End Function

Public Function TotalHours() As Double
    Dim data As Variant, row As Long
    If hours = 0 Then
        data = TableCells("Resp_Escenarios")
        For row = FIRST_ROW To UBound(data, 1)
            hours = hours + data(row, 2)
        Next row
    End If
    TotalHours = hours
End Function

' The method written in Parametros, or "". The order of Resp_Peajes says it too, until somebody sorts it.
Public Function ChosenMethod() As String
    Dim sheet As Object, data As Variant, row As Long, column As Long
    Set sheet = FindSheet(book, "Parametros")
    If sheet Is Nothing Then Exit Function
    ' The calling cell may be on this sheet, and reading its value would be a circular reference.
    data = sheet.UsedRange.Formula
    If Not IsArray(data) Then Exit Function
    For row = 1 To UBound(data, 1)
        For column = 1 To UBound(data, 2) - 1
            If Fold(data(row, column)) = "metodo" Then ChosenMethod = Fold(Identifier(sheet.UsedRange.Cells(row, column + 1).Value))
        Next column
    Next row
End Function

' The one spelling of a name: 1, "1" and "1.0" are all "1".
Public Function Identifier(ByVal cell As Variant) As String
    Dim spelt As String, point As Long
    Select Case VarType(cell)
        Case vbEmpty: spelt = ""
        Case vbString: spelt = Trim(cell)
        Case vbDate: spelt = Format(cell, "yyyy-mm-dd") & " " & Format(Hour(cell), "00") & ":" & Format(Minute(cell), "00")
        Case vbBoolean: Err.Raise xlErrValue
        Case Else: spelt = Trim(Str(cell))
    End Select
    point = InStr(spelt, ".")
    If point > 1 And point < Len(spelt) Then
        If Not ((Left(spelt, point - 1) Like "*[!0-9]*") Or (Mid(spelt, point + 1) Like "*[!0]*")) Then spelt = Left(spelt, point - 1)
    End If
    Identifier = spelt
End Function

Private Function Indexed(ByVal title As String, ByVal column As Long, ByVal paired As Boolean) As Collection
    Dim index As Collection, bucket As Collection, data As Variant, r As Long, key As String, other As String
    data = TableCells(title)
    Set index = New Collection
    For r = FIRST_ROW To UBound(data, 1)
        If paired Then other = Identifier(data(r, column + 1))
        key = KeyOf(Identifier(data(r, column)), other)
        If Not HasKey(index, key) Then
            Set bucket = New Collection
            index.Add bucket, key
        End If
        Set bucket = index.Item(key)
        bucket.Add Array(Empty, data(r, 1), data(r, 2), data(r, 3), data(r, 4), data(r, 5), data(r, 6), data(r, 7))
    Next r
    Set Indexed = index
End Function

' #N/A if the last run did not fill the sheet, or if its table goes on in another.
Private Function TableCells(ByVal title As String) As Variant
    Dim sheet As Object, lastRow As Long
    Set sheet = FindSheet(book, title)
    If sheet Is Nothing Then Err.Raise xlErrNA
    If sheet.Range("A2").Text = "" Or InStr(sheet.Range("A1").Value, " (parte 1 de ") > 0 Then Err.Raise xlErrNA
    lastRow = sheet.UsedRange.Row + sheet.UsedRange.Rows.Count - 1
    TableCells = sheet.Range(sheet.Cells(1, 1), sheet.Cells(lastRow, LAST_COLUMN)).Value
End Function

Private Function KeyOf(ByVal one As String, ByVal other As String) As String
    If LCase(one) < LCase(other) Then KeyOf = one & vbTab & other Else KeyOf = other & vbTab & one
End Function
