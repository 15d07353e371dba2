Attribute VB_Name = "PeajesSettings"
' What the installer wrote on the add-in's own sheet. No workbook or file can override it.
Option Explicit
Option Private Module

' Stands in for xlwings' function of this name, which would ask the active workbook first.
Public Function GetConfig(ByVal key As String, Optional ByVal fallback As Variant) As Variant
    Dim settings As Variant, row As Long
    settings = ThisWorkbook.Worksheets(1).UsedRange.Value
    If IsMissing(fallback) Then GetConfig = "" Else GetConfig = fallback
    For row = 1 To UBound(settings, 1)
        If settings(row, 1) = key Then GetConfig = settings(row, 2)
    Next row
End Function

Public Function Interpreter() As String
    #If Mac Then
        Interpreter = GetConfig("INTERPRETER_MAC")
    #Else
        Interpreter = GetConfig("INTERPRETER_WIN")
    #End If
End Function

' The sheet that the calculation would read under this name, or Nothing.
Public Function FindSheet(ByVal book As Object, ByVal title As String) As Object
    Dim sheet As Object, spellings As String
    spellings = GetConfig("SHEET " & title, Fold(title))
    Set FindSheet = Nothing
    For Each sheet In book.Worksheets
        If Fold(sheet.Name) = Fold(title) Then
            Set FindSheet = sheet
            Exit Function
        End If
        If IsListed(sheet.Name, spellings) Then Set FindSheet = sheet
    Next sheet
End Function

' Lists hold folded names, joined by "|".
Public Function IsListed(ByVal word As String, ByVal list As String) As Boolean
    IsListed = InStr(word, "|") = 0 And InStr("|" & list & "|", "|" & Fold(word) & "|") > 0
End Function

' The form in which names are compared: no case, accents, spaces or underscores.
Public Function Fold(ByVal word As String) As String
    Dim k As Long, folded As String
    folded = Replace(Replace(LCase(word), " ", ""), "_", "")
    For k = 1 To 7
        folded = Replace(folded, Mid("áéíóúüñ", k, 1), Mid("aeiouun", k, 1))
    Next k
    Fold = folded
End Function
