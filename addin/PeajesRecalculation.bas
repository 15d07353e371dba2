Attribute VB_Name = "PeajesRecalculation"
' Telling one recalculation from the next, so that its cells share one read of the sheets and no later cell does.
Option Explicit
Option Private Module

' Seconds between two calls beyond which a person may have edited something.
Private Const PAUSE As Double = 1

Private events As PeajesEvents
Private token As String, tokens As Long, lastCall As Double
Private served As Collection, repeating As Boolean
' The workbook whose formulas showed the last run in this recalculation, and whether the status bar says so.
Private lastRunBook As String, toldOfLastRun As Boolean

Public Sub Auto_Open()
    Watch
    DescribeFunctions
End Sub

' The same text for as long as the sheets cannot have changed.
Public Function Recalculation(ByVal book As Object) As String
    ' VBA forgets its variables when any macro is reset.
    If events Is Nothing Then Watch
    If token = "" Or Abs(Timer - lastCall) > PAUSE Then
        tokens = tokens + 1
        token = Timer & "/" & tokens
    End If
    Recalculation = token
    If served Is Nothing Then Set served = New Collection
    If Not HasKey(served, book.Name) Then served.Add book.Name, book.Name
End Function

Public Sub CallEnded(ByVal hasFailed As Boolean)
    lastCall = Timer
    ' With events off nothing reports a change, so every cell reads for itself. None repeats a failure.
    If Not (Application.EnableEvents Or repeating Or hasFailed) Then ForgetInputs
End Sub

' A formula cannot write to the status bar itself.
Public Sub NoteLastRun(ByVal title As String)
    lastRunBook = title
End Sub

Public Sub ForgetInputs()
    token = ""
End Sub

' Excel may call our functions before it has calculated the formulas on the input sheets.
Public Sub RecalculationEnded()
    Dim books As Collection, title As Variant, outdated As Boolean
    Set books = served
    Set served = Nothing
    ForgetInputs
    If books Is Nothing Then Exit Sub
    #If Mac Then
        ' The formulas show the last run, whatever the inputs do.
    #Else
        On Error Resume Next
        For Each title In books
            If InputsHoldFormulas(Workbooks(title)) Then outdated = InputsChanged(Workbooks(title)) Or outdated
        Next title
        TellOfLastRun
        If Not outdated Then Exit Sub
        repeating = True
        Application.EnableEvents = False
        Application.Calculate
        Application.EnableEvents = True
        repeating = False
        Set served = Nothing
        ForgetInputs
    #End If
End Sub

Public Function HasKey(ByVal items As Collection, ByVal key As String) As Boolean
    On Error GoTo absent
    HasKey = TypeName(items.Item(key)) <> ""
absent:
End Function

Private Sub TellOfLastRun()
    If Not IsUnderWay() Then
        If lastRunBook <> "" Then
            Application.StatusBar = "Peajes: " & lastRunBook & " es un caso grande, y sus fórmulas muestran la última ejecución."
        ElseIf toldOfLastRun Then
            Application.StatusBar = False
        End If
        toldOfLastRun = lastRunBook <> ""
    End If
    lastRunBook = ""
End Sub

Private Sub Watch()
    Set events = New PeajesEvents
    Set events.Source = Application
End Sub

Private Function InputsHoldFormulas(ByVal book As Object) As Boolean
    Dim sheet As Object, inputs As String
    inputs = GetConfig("INPUT SHEETS")
    For Each sheet In book.Worksheets
        If IsListed(sheet.Name, inputs) Then
            If AnyOf(sheet.UsedRange.HasFormula) Then InputsHoldFormulas = True
        End If
    Next sheet
End Function
