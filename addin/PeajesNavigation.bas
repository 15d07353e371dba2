Attribute VB_Name = "PeajesNavigation"
' Going to a sheet, with no Python. What it needs to know is in the settings of peajes.addin.destinations.
Option Explicit
Option Private Module

Private Const PARTS_OF_A_COLUMN As Long = 5

' Shows a hidden sheet, adds a missing input sheet, and says what fills an empty result sheet.
Public Sub GoToSheet(ByVal book As Object, ByVal title As String)
    Dim sheet As Object, filledBy As String
    On Error GoTo refused
    Set sheet = FindSheet(book, title)
    filledBy = GetConfig("FILLED " & title, "")
    If sheet Is Nothing Then
        If filledBy <> "" Then
            Tell "Este libro todavía no tiene la hoja " & title & ". " & filledBy
        ElseIf CanChangeTabs(book, title, "añadir") Then
            AddInputSheet book, title
        End If
        Exit Sub
    End If
    If filledBy <> "" Then
        If Val(Split(PeajesExtent(book.Name, sheet.Name))(0)) <= Val(GetConfig("EMPTY ROWS")) Then
            Tell "La hoja " & sheet.Name & " está vacía. " & filledBy
            Exit Sub
        End If
    End If
    If sheet.Visible <> xlSheetVisible Then
        If Not CanChangeTabs(book, sheet.Name, "mostrar") Then Exit Sub
        sheet.Visible = xlSheetVisible
    End If
    PeajesShow book.Name, sheet.Name
    Exit Sub
refused:
    Tell "Excel ha rechazado una operación en la hoja " & title & " (error " & Err.Number & ": " & Err.Description & ")."
End Sub

Private Function CanChangeTabs(ByVal book As Object, ByVal title As String, ByVal verb As String) As Boolean
    CanChangeTabs = Not book.ProtectStructure
    If CanChangeTabs Then Exit Function
    Tell "No se puede " & verb & " la hoja " & title & ", porque el libro está protegido. Desprotéjalo en la pestaña Revisar."
End Function

Private Sub AddInputSheet(ByVal book As Object, ByVal title As String)
    Dim sheet As Object, parts As Variant, column As Long, first As Long
    If PeajesObstacle(book.Name, title) = "chart" Then
        Tell "Una hoja de gráfico ocupa el nombre de la hoja " & title & ". Cámbiele el nombre."
        Exit Sub
    End If
    parts = Split(GetConfig("COLUMNS " & title), "|")
    Set sheet = book.Worksheets.Add(After:=book.ActiveSheet)
    sheet.Name = title
    For column = 1 To (UBound(parts) + 1) \ PARTS_OF_A_COLUMN
        first = PARTS_OF_A_COLUMN * (column - 1)
        PrepareColumn sheet.Range(sheet.Cells(2, column), sheet.Cells(sheet.Rows.Count, column)), parts(first + 3), parts(first + 4)
        WriteHeader sheet.Cells(1, column), parts(first), parts(first + 1), parts(first + 2)
    Next column
    PeajesShow book.Name, title
    PeajesFreeze book.Name, title, 1
End Sub

Private Sub PrepareColumn(ByVal block As Object, ByVal choices As String, ByVal code As String)
    If code <> "" Then block.EntireColumn.NumberFormat = code
    If choices <> "" Then OfferChoices block, choices
End Sub

Private Sub WriteHeader(ByVal cell As Object, ByVal header As String, ByVal tipTitle As String, ByVal tip As String)
    cell.Value = header
    cell.Font.Bold = True
    cell.Font.Color = vbWhite
    cell.Interior.Color = ColorOf(GetConfig("HEADER FILL"))
    cell.HorizontalAlignment = xlCenter
    cell.ColumnWidth = 20
    cell.Validation.Add xlValidateInputOnly
    cell.Validation.InputTitle = tipTitle
    cell.Validation.InputMessage = tip
End Sub
