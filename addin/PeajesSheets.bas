Attribute VB_Name = "PeajesSheets"
' The few things that Python does to a result sheet and xlwings cannot do alike on Windows and Mac.
Option Explicit
Option Private Module

' Why the sheet cannot be rewritten, or "".
Public Function PeajesObstacle(ByVal bookName As String, ByVal title As String) As String
    Dim sheet As Object
    If Workbooks(bookName).MultiUserEditing Then
        PeajesObstacle = "shared"
        Exit Function
    End If
    For Each sheet In Workbooks(bookName).Sheets
        If LCase(sheet.Name) = LCase(title) Then
            If TypeName(sheet) = "Chart" Then
                PeajesObstacle = "chart"
            ElseIf sheet.ProtectContents Then
                PeajesObstacle = "protected"
            ElseIf TableCount(sheet) > 0 Then
                PeajesObstacle = "table"
            End If
            Exit Function
        End If
    Next sheet
    If Workbooks(bookName).ProtectStructure Then PeajesObstacle = "structure"
End Function

' Clearing would spare a filtered sheet's hidden rows, and its links and drop-downs.
Public Sub PeajesUnfilter(ByVal bookName As String, ByVal title As String)
    With Workbooks(bookName).Worksheets(title)
        If .AutoFilterMode Then .AutoFilterMode = False
        .UsedRange.EntireRow.Hidden = False
        If .Hyperlinks.Count > 0 Then .Hyperlinks.Delete
        .UsedRange.Validation.Delete
    End With
End Sub

Public Sub PeajesOffer(ByVal bookName As String, ByVal title As String, ByVal area As String, ByVal source As String)
    OfferChoices Workbooks(bookName).Worksheets(title).Range(area), "=" & source
End Sub

' The list is only a hint, so what is not in it is let through.
Public Sub OfferChoices(ByVal block As Object, ByVal source As String)
    block.Validation.Delete
    block.Validation.Add xlValidateList, xlValidAlertStop, xlBetween, source
    block.Validation.ShowError = False
End Sub

' From outside VBA, Excel reads a format code with the user's own decimal sign and colour names.
Public Sub PeajesNumberFormat(ByVal bookName As String, ByVal title As String, ByVal area As String, ByVal code As String)
    Workbooks(bookName).Worksheets(title).Range(area).NumberFormat = code
End Sub

Public Sub PeajesIndent(ByVal bookName As String, ByVal title As String, ByVal area As String, ByVal level As Long)
    Workbooks(bookName).Worksheets(title).Range(area).IndentLevel = level
End Sub

' False if the sheet is hidden. xlwings would fail if another Excel had come to the front.
Public Function PeajesShow(ByVal bookName As String, ByVal title As String) As Boolean
    ' Not Worksheets, which leaves out chart sheets.
    If Workbooks(bookName).Sheets(title).Visible <> xlSheetVisible Then Exit Function
    Workbooks(bookName).Activate
    Workbooks(bookName).Sheets(title).Activate
    PeajesShow = True
End Function

' The results are whole without a filter or frozen headers, so Excel may refuse either.
Public Sub PeajesFinishTable(ByVal bookName As String, ByVal title As String, ByVal area As String)
    On Error Resume Next
    Workbooks(bookName).Worksheets(title).Range(area).AutoFilter
    FreezeRows bookName, title, 2
End Sub

Public Sub PeajesFreeze(ByVal bookName As String, ByVal title As String, ByVal rowCount As Long)
    On Error Resume Next
    FreezeRows bookName, title, rowCount
End Sub

Private Sub FreezeRows(ByVal bookName As String, ByVal title As String, ByVal rowCount As Long)
    If Not PeajesShow(bookName, title) Then Exit Sub
    If ActiveWindow.FreezePanes Then Exit Sub
    On Error GoTo refused
    ActiveWindow.ScrollRow = 1
    ActiveWindow.SplitColumn = 0
    ActiveWindow.SplitRow = rowCount
    ActiveWindow.FreezePanes = True
    Exit Sub
refused:
    ' Page Layout view has no frozen panes, and the window must not be left split.
    ActiveWindow.Split = False
End Sub

Private Sub HideGridlines(ByVal bookName As String, ByVal title As String)
    If PeajesShow(bookName, title) Then ActiveWindow.DisplayGridlines = False
End Sub

' `breaks` lists the rows that start a printed page.
Public Sub PeajesFinishPage(ByVal bookName As String, ByVal title As String, ByVal landscape As Boolean, ByVal onePage As Boolean, ByVal breaks As String)
    Dim sheet As Object, row As Variant
    Set sheet = Workbooks(bookName).Worksheets(title)
    ' These are only looks. With no printer installed, Excel refuses every page setting.
    On Error Resume Next
    HideGridlines bookName, title
    FitToWidth sheet.PageSetup, landscape, onePage
    sheet.ResetAllPageBreaks
    For Each row In Split(breaks)
        sheet.HPageBreaks.Add sheet.Cells(CLng(row), 1)
    Next row
End Sub

' A print area that a user chose stays, unless the sheet has one of its own. Ours ends at `sampleRows`.
' Each setting waits for the printer's driver, so only those that differ are made.
Public Sub PeajesPrinting(ByVal bookName As String, ByVal title As String, ByVal area As String, ByVal header As String, ByVal titleRows As Long, ByVal sampleRows As Long)
    Dim setup As Object, current As String
    On Error GoTo noPrinter
    Set setup = Workbooks(bookName).Worksheets(title).PageSetup
    current = setup.PrintArea
    If current <> area And (area <> "" Or current Like "*$" & sampleRows) Then setup.PrintArea = area
    If setup.CenterHeader <> header Then setup.CenterHeader = header
    If titleRows = 0 Or setup.PrintTitleRows = "$1:$" & titleRows Then Exit Sub
    setup.PrintTitleRows = "$1:$" & titleRows
    FitToWidth setup, True, False
noPrinter:
End Sub

Private Sub FitToWidth(ByVal setup As Object, ByVal landscape As Boolean, ByVal onePage As Boolean)
    setup.Orientation = IIf(landscape, xlLandscape, xlPortrait)
    setup.Zoom = False
    setup.FitToPagesWide = 1
    setup.FitToPagesTall = IIf(onePage, 1, False)
End Sub

Private Function TableCount(ByVal sheet As Object) As Long
    TableCount = sheet.PivotTables.Count + sheet.ListObjects.Count
End Function
