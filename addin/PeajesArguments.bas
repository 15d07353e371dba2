Attribute VB_Name = "PeajesArguments"
' Reading a formula's arguments for a look-up of the last run, by the rules that Python applies.
Option Explicit
Option Private Module

Public Function Named(ByVal cell As Variant) As String
    If Identifier(cell) = "" Then Err.Raise xlErrNA
    Named = Identifier(cell)
End Function

' One of the options, folded, or "" for a blank.
Public Function Choice(ByVal cell As Variant, ByVal options As String) As String
    If Identifier(cell) = "" Then Exit Function
    If Not IsListed(Identifier(cell), options) Then Err.Raise xlErrValue
    Choice = Fold(Identifier(cell))
End Function

Public Function Amount(ByVal cell As Variant) As Double
    Dim typed As String
    typed = Identifier(cell)
    If VarType(cell) = vbString Then
        If Not (typed Like "#*") Or (typed Like "*[!0-9.]*") Or (typed Like "*.*.*") Then Err.Raise xlErrValue
        Amount = Val(typed)
    ElseIf typed = "" Or VarType(cell) = vbDate Then
        Err.Raise xlErrValue
    Else
        Amount = cell
    End If
End Function

' 0.3, "30 %" and 30 are the same share.
Public Function Share(ByVal cell As Variant) As Double
    Dim typed As String, part As Double
    typed = Identifier(cell)
    If Right(typed, 1) = "%" Then
        part = Amount(Left(typed, Len(typed) - 1)) / 100
    Else
        part = Amount(cell)
        If part > 1 Then part = part / 100
    End If
    If part < 0 Or part > 1 Then Err.Raise xlErrValue
    Share = part
End Function

' A value, a row of constants or a range's values, as rows and columns from 1.
Public Function AsGrid(ByVal argument As Variant) As Variant
    Dim grid() As Variant, k As Long
    If Not IsArray(argument) Then argument = Array(argument)
    If HasColumns(argument) Then
        AsGrid = argument
        Exit Function
    End If
    ReDim grid(1 To 1, 1 To UBound(argument) - LBound(argument) + 1)
    For k = 1 To UBound(grid, 2)
        grid(1, k) = argument(LBound(argument) + k - 1)
    Next k
    AsGrid = grid
End Function

' A single row or column repeats, and what a short range lacks is #N/A.
Public Function ItemOf(grid As Variant, ByVal row As Long, ByVal column As Long) As Variant
    If UBound(grid, 1) = 1 Then row = 1
    If UBound(grid, 2) = 1 Then column = 1
    If row > UBound(grid, 1) Or column > UBound(grid, 2) Then ItemOf = CVErr(xlErrNA) Else ItemOf = grid(row, column)
End Function

Private Function HasColumns(values As Variant) As Boolean
    On Error GoTo flat
    HasColumns = UBound(values, 2) >= 0
flat:
End Function
