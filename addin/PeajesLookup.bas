Attribute VB_Name = "PeajesLookup"
' The formulas from the last run's results: on Mac, where xlwings has no worksheet functions, and for a large case.
Option Explicit
Option Private Module

' The column of Escenario in every detail table.
Private Const SCENARIO_COLUMN As Long = 7

' Ranges pair up as in Excel. Gives rows, columns and then the values row by row, as Python does.
Public Function LookUpAll(ByVal functionName As String, ByVal arguments As Variant) As Variant
    Dim flat() As Variant, items() As Variant, height As Long, width As Long, k As Long, n As Long
    ReDim items(0 To UBound(arguments))
    For n = 0 To UBound(arguments)
        arguments(n) = AsGrid(arguments(n))
        If UBound(arguments(n), 1) > height Then height = UBound(arguments(n), 1)
        If UBound(arguments(n), 2) > width Then width = UBound(arguments(n), 2)
    Next n
    ReDim flat(0 To height * width + 1)
    flat(0) = height
    flat(1) = width
    For k = 0 To height * width - 1
        For n = 0 To UBound(arguments)
            items(n) = ItemOf(arguments(n), k \ width + 1, k Mod width + 1)
        Next n
        flat(k + 2) = LookUpOne(functionName, items)
    Next k
    LookUpAll = flat
End Function

Private Function LookUpOne(ByVal functionName As String, a As Variant) As Variant
    Dim n As Long
    For n = 0 To UBound(a)
        If IsError(a(n)) Then
            LookUpOne = a(n)
            Exit Function
        End If
    Next n
    On Error GoTo refused
    Select Case functionName
        Case "PARTICIPACION"
            LookUpOne = Participation(Choice(a(3), "demanda|generacion"), Choice(a(5), "%|mw"), Named(a(0)), Named(a(1)), Named(a(2)), ScenarioOf(a(4)))
        Case "FLUJO": LookUpOne = Flow(Named(a(0)), Named(a(1)), ScenarioOf(a(2)))
        Case "PRECIO_NUDO": LookUpOne = NodePrice(Named(a(0)), ScenarioOf(a(1)))
        Case "PEAJE"
            LookUpOne = Toll(Choice(a(1), GetConfig("PERIODS")), MethodOf(a(2), Identifier(a(0))), Choice(a(3), "demanda|generacion"), Named(a(0)))
        Case "ANUALIDAD": LookUpOne = Annuity(Amount(a(0)), Share(a(1)), Amount(a(2)), a(3))
    End Select
    Exit Function
refused:
    LookUpOne = CVErr(IIf(Err.Number = xlErrNA, xlErrNA, xlErrValue))
End Function

Private Function Flow(ByVal i As String, ByVal j As String, ByVal scenario As String) As Double
    Dim row As Variant, total As Double
    For Each row In Required(RowsBetween("Resp_Flujos", 2, i, j))
        total = total + Weight(row, scenario) * row(4) * IIf(Identifier(row(2)) = i, 1, -1)
    Next row
    Flow = total
End Function

Private Function NodePrice(ByVal node As String, ByVal scenario As String) As Double
    Dim row As Variant, total As Double
    For Each row In Required(RowsOf("Resp_Nudos", node))
        If VarType(row(6)) <> vbDouble Then Err.Raise xlErrNA
        total = total + Weight(row, scenario) * row(6)
    Next row
    NodePrice = total
End Function

Private Function Participation(ByVal side As String, ByVal unit As String, ByVal i As String, ByVal j As String, ByVal node As String, ByVal scenario As String) As Double
    Dim traced As Collection, row As Variant, total As Double, part As Double
    Required RowsBetween("Resp_Flujos", 2, i, j)
    Required RowsOf("Resp_Nudos", node)
    Set traced = RowsBetween(IIf(side = "generacion", "Resp_Generadores", "Resp_Cargas"), 1, i, j)
    For Each row In traced
        part = Weight(row, scenario)
        If part > 0 And Identifier(row(3)) = node Then
            If unit = "mw" Then total = total + part * row(4) Else total = total + part * CorridorShare(row, traced)
        End If
    Next row
    Participation = total
End Function

' A row's share of all that its line and the parallel ones carry.
Private Function CorridorShare(ByVal own As Variant, ByVal traced As Collection) As Double
    Dim row As Variant, seen As String, carried As Double, parallels As Long, alike As Long
    For Each row In traced
        If row(SCENARIO_COLUMN) = own(SCENARIO_COLUMN) Then
            If InStr(seen, vbTab & row(6) & vbTab) = 0 Then
                seen = seen & vbTab & row(6) & vbTab
                carried = carried + row(4) / row(5)
                parallels = parallels + 1
            End If
            If row(3) = own(3) And Abs(row(5) - own(5)) < 0.000000001 Then alike = alike + 1
        End If
    Next row
    If alike = parallels Then
        CorridorShare = own(5) / parallels
    ElseIf IsMean(own) Then
        ' Yearly means do not say how lines that differ weighed in each hour.
        Err.Raise xlErrNA
    Else
        CorridorShare = own(4) / carried
    End If
End Function

' A method may have been installed after the add-in, and is then known only by its results.
Private Function MethodOf(ByVal cell As Variant, ByVal agent As String) As String
    Dim row As Variant, known As String
    known = GetConfig("METHODS")
    If Identifier(cell) <> "" And Not IsListed(Identifier(cell), known) Then
        For Each row In RowsOf("Resp_Peajes", agent)
            known = known & "|" & Fold(row(4))
        Next row
    End If
    MethodOf = Choice(cell, known)
End Function

Private Function Toll(ByVal period As String, ByVal method As String, ByVal side As String, ByVal agent As String) As Double
    Dim row As Variant, total As Double, found As Boolean
    If method = "" Then method = ChosenMethod()
    For Each row In RowsOf("Resp_Peajes", agent)
        If method = "" Then method = Fold(row(4))
        If Fold(row(4)) = method And (period = "" Or period = "anual" Or Fold(row(3)) = period) Then
            found = True
            If side = "" Or row(2) = side Then total = total + row(5)
        End If
    Next row
    If Not found Then Err.Raise xlErrNA
    Toll = total
End Function

Private Function Annuity(ByVal value As Double, ByVal rate As Double, ByVal years As Double, ByVal upkeep As Variant) As Double
    Dim factor As Double
    If value < 0 Or years <= 0 Then Err.Raise xlErrValue
    If rate = 0 Then factor = 1 / years Else factor = rate / (1 - (1 + rate) ^ (-years))
    If Identifier(upkeep) <> "" Then factor = factor + Share(upkeep)
    Annuity = value * factor
End Function

' What a row counts for in a scenario or, for "", in the mean. A table of means has no scenarios to give.
Private Function Weight(ByVal row As Variant, ByVal scenario As String) As Double
    Dim listed As Variant
    If IsMean(row) Then
        If scenario <> "" Then Err.Raise xlErrNA
        Weight = 1
    ElseIf scenario = "" Then
        For Each listed In Required(RowsOf("Resp_Escenarios", Identifier(row(SCENARIO_COLUMN))))
            Weight = listed(2) / TotalHours()
        Next listed
    ElseIf Identifier(row(SCENARIO_COLUMN)) = scenario Then
        Weight = 1
    End If
End Function

Private Function IsMean(ByVal row As Variant) As Boolean
    If Identifier(row(SCENARIO_COLUMN)) = "Anual" Then IsMean = RowsOf("Resp_Escenarios", "Anual").Count = 0
End Function

Private Function ScenarioOf(ByVal cell As Variant) As String
    If Identifier(cell) = "" Then Exit Function
    If RowsOf("Resp_Escenarios", Identifier(cell)).Count > 0 Then
        ScenarioOf = Identifier(cell)
    ElseIf Fold(Identifier(cell)) <> "anual" Then
        Err.Raise xlErrNA
    End If
End Function

Private Function Required(ByVal found As Collection) As Collection
    If found.Count = 0 Then Err.Raise xlErrNA
    Set Required = found
End Function
