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

' Clearing a filtered sheet would spare its hidden rows.
Public Sub PeajesUnfilter(ByVal bookName As String, ByVal title As String)
    With Workbooks(bookName).Worksheets(title)
        If .AutoFilterMode Then .AutoFilterMode = False
        .UsedRange.EntireRow.Hidden = False
        If .Hyperlinks.Count > 0 Then .Hyperlinks.Delete
    End With
End Sub

' From outside VBA, Excel reads a format code with the user's own decimal sign and colour names.
Public Sub PeajesNumberFormat(ByVal bookName As String, ByVal title As String, ByVal area As String, ByVal code As String)
    Workbooks(bookName).Worksheets(title).Range(area).NumberFormat = code
End Sub

Public Sub PeajesIndent(ByVal bookName As String, ByVal title As String, ByVal area As String, ByVal level As Long)
    Workbooks(bookName).Worksheets(title).Range(area).IndentLevel = level
End Sub

' False if the user has hidden the sheet. xlwings would fail if another Excel had come to the front.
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
    FreezeHeaders bookName, title
End Sub

Private Sub FreezeHeaders(ByVal bookName As String, ByVal title As String)
    If Not PeajesShow(bookName, title) Then Exit Sub
    If ActiveWindow.FreezePanes Then Exit Sub
    On Error GoTo refused
    ActiveWindow.ScrollRow = 1
    ActiveWindow.SplitColumn = 0
    ActiveWindow.SplitRow = 2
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
    With sheet.PageSetup
        .Orientation = IIf(landscape, xlLandscape, xlPortrait)
        .Zoom = False
        .FitToPagesWide = 1
        .FitToPagesTall = IIf(onePage, 1, False)
    End With
    sheet.ResetAllPageBreaks
    For Each row In Split(breaks)
        sheet.HPageBreaks.Add sheet.Cells(CLng(row), 1)
    Next row
End Sub

Private Function TableCount(ByVal sheet As Object) As Long
    TableCount = sheet.PivotTables.Count + sheet.ListObjects.Count
End Function
