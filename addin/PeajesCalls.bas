Attribute VB_Name = "PeajesCalls"
' Where a formula gets its answer: from Python on Windows, and from the result sheets on Mac or for a large case.
Option Explicit
Option Private Module

Private Const PYTHON_MODULE As String = "peajes.addin.udfs"

Private server As Object
' The recalculation in which Python last failed, so that its other cells do not wait for the same failure.
Private failedIn As String, failure As String
' Python did not start, and is not tried again until Diagnóstico.
Private cannotStart As Boolean

Public Function Answer(ByVal functionName As String, ByVal arguments As Variant) As Variant
    Dim book As Object, cell As String, token As String, flat As Variant
    If TypeName(Application.Caller) = "Range" Then
        Set book = Application.Caller.Worksheet.Parent
        cell = Application.Caller.Address(External:=True)
    Else
        Set book = ActiveWorkbook
    End If
    token = Recalculation(book)
    #If Mac Then
        flat = LastRun(book, token, functionName, arguments)
    #Else
        flat = Array(1, 1, CVErr(xlErrValue))
        If token <> failedIn And Not cannotStart Then
            flat = AskPython(functionName, Array(book.Name, cell, token, True), arguments)
        End If
        ' No rows is how Python says that it would take too long.
        If flat(0) = 0 Then
            flat = LastRun(book, token, functionName, arguments)
            NoteLastRun book.Name
        End If
    #End If
    Answer = Shaped(flat)
    CallEnded token = failedIn
End Function

' Whether the input sheets differ from those that the formulas were last given.
Public Function InputsChanged(ByVal book As Object) As Boolean
    InputsChanged = server.CallUDF(PYTHON_MODULE, "inputs_changed", Array(book.Name, True), ThisWorkbook, Nothing)
End Function

' Why formulas do not work, or "".
Public Function FormulaFault() As String
    Dim hadFailed As Boolean
    hadFailed = cannotStart
    cannotStart = False
    failure = ""
    ForgetInputs
    Answer "ANUALIDAD", Array(100, 0, 10, Empty)
    FormulaFault = failure
    ' Excel would not ask again for the cells that got an error meanwhile.
    If hadFailed And failure = "" And Application.Calculation <> xlCalculationManual Then Application.CalculateFull
End Function

Public Function Bridge() As xlwings
    Set Bridge = New xlwings
End Function

Public Function IsInstalled() As Boolean
    IsInstalled = Interpreter() <> ""
    #If Mac Then
        ' Excel's sandbox cannot see the file.
    #Else
        If IsInstalled Then IsInstalled = Bridge().FileExists(Interpreter())
    #End If
End Function

Private Function LastRun(ByVal book As Object, ByVal token As String, ByVal functionName As String, ByVal arguments As Variant) As Variant
    UseResultsOf book, token
    LastRun = LookUpAll(functionName, arguments)
End Function

' The context is the workbook's name, the calling cell, the recalculation, and that the last run can be shown.
Private Function AskPython(ByVal functionName As String, ByVal context As Variant, ByVal arguments As Variant) As Variant
    Dim sent() As Variant, k As Long, introduced As Object
    ReDim sent(0 To UBound(arguments) + 1)
    sent(0) = context
    For k = 0 To UBound(arguments)
        sent(k + 1) = arguments(k)
    Next k
    On Error GoTo failed
    If server Is Nothing Then
        cannotStart = True
        If Not IsInstalled() Then Err.Raise 1000, , "falta ejecutar peajes addin install"
        Set server = Bridge().XLPy()
        cannotStart = False
        ' xlwings runs the Python sheets of the workbook that it is given, so it is given the add-in.
        ' It remembers it, and each time that it gets one it calls Excel back.
        Set introduced = ThisWorkbook
    End If
    AskPython = server.CallUDF(PYTHON_MODULE, functionName, sent, introduced, Nothing)
    Exit Function
failed:
    failure = Err.Description
    failedIn = context(2)
    Set server = Nothing
    AskPython = Array(1, 1, CVErr(xlErrValue))
End Function

' From rows, columns and then the values row by row, with an error as its number in text.
Private Function Shaped(ByVal flat As Variant) As Variant
    Dim grid() As Variant, k As Long, value As Variant, width As Long
    width = flat(1)
    ReDim grid(1 To flat(0), 1 To width)
    For k = 0 To UBound(flat) - 2
        value = flat(k + 2)
        If VarType(value) = vbString Then value = CVErr(CLng(value))
        grid(k \ width + 1, k Mod width + 1) = value
    Next k
    If UBound(flat) = 2 Then Shaped = value Else Shaped = grid
End Function
