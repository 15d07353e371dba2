Attribute VB_Name = "PeajesRibbon"
' The ribbon's callbacks. They gather what a button needs; Python does the work.
Option Explicit
Option Private Module

' Constant, so that no name or path ever reaches a command line: Python asks for them with PeajesRequest.
Private Const START_PYTHON As String = "import peajes.addin.buttons as buttons; buttons.main()"

Private pressed As String, bookName As String, sourcePath As String, outputPath As String, formulaCheck As String

Public Sub PeajesOnCalculate(control As IRibbonControl)
    If HasWorkbook() Then Launch control.Tag
End Sub

Public Sub PeajesOnNew(control As IRibbonControl)
    If ChooseOutput(control.Tag) Then Launch control.Tag
End Sub

Public Sub PeajesOnReduce(control As IRibbonControl)
    If Not HasWorkbook() Then Exit Sub
    If ChooseOutput("escenarios_tipicos") Then Launch control.Tag
End Sub

Public Sub PeajesOnImport(control As IRibbonControl)
    Dim chosen As Variant
    chosen = Application.GetOpenFilename()
    If VarType(chosen) <> vbString Then Exit Sub
    sourcePath = chosen
    If ChooseOutput("importado") Then Launch control.Tag
End Sub

Public Sub PeajesOnDiagnose(control As IRibbonControl)
    formulaCheck = FormulaFault()
    Launch control.Tag
End Sub

Public Sub PeajesOnGoTo(control As IRibbonControl)
    If Not HasWorkbook() Then Exit Sub
    If ShowSheet(control.Tag) Then Exit Sub
    If Left(control.Tag, 5) = "Resp_" Then
        Tell "Este libro todavía no tiene la hoja " & control.Tag & ". Haga antes el cálculo."
    Else
        Tell "Este libro no tiene la hoja " & control.Tag & ". Créela, o cópiela de un libro nuevo."
    End If
End Sub

Public Sub PeajesOnHelp(control As IRibbonControl)
    If Not ActiveWorkbook Is Nothing Then ShowSheet "Ayuda"
    Tell "1. Pulse «Nuevo libro» o «Ejemplo»." & vbLf & _
        "2. Escriba la red en Nudos, Grupos y Tramos. La hoja Ayuda explica cada columna." & vbLf & _
        "3. Pulse «Ejecutar todo» y lea Resp_Resumen." & vbLf & vbLf & _
        "Fórmulas: PARTICIPACION, FLUJO, PRECIO_NUDO, PEAJE y ANUALIDAD. " & _
        "Búsquelas en «Insertar función», categoría Peajes." & vbLf & _
        "En Mac muestran los resultados de la última ejecución."
End Sub

' What the last button asked for.
Public Function PeajesRequest(ByVal item As String) As String
    Select Case item
        Case "action": PeajesRequest = pressed
        Case "book": PeajesRequest = bookName
        Case "source": PeajesRequest = sourcePath
        Case "output": PeajesRequest = outputPath
        Case "formulas": PeajesRequest = formulaCheck
    End Select
End Function

' On Mac, xlwings runs the macro of this name when Python ends.
Public Sub CleanUp()
    Bridge().CleanUp
End Sub

Private Sub Launch(ByVal action As String)
    Dim calculation As Long
    If Not IsInstalled() Then
        Tell "El complemento no encuentra Python. Cierre Excel y ejecute en una terminal: peajes addin install"
        Exit Sub
    End If
    ' Python reaches Excel through a workbook's window.
    If ActiveWorkbook Is Nothing Then Workbooks.Add
    pressed = action
    bookName = ActiveWorkbook.Name
    calculation = Application.Calculation
    Application.StatusBar = "Peajes: iniciando Python…"
    StartPython
    #If Not Mac Then
        ' Python restores these itself, unless it was killed. On Mac it is still running.
        If Application.Calculation <> calculation Then Application.Calculation = calculation
        Application.ScreenUpdating = True
        Application.StatusBar = False
    #End If
End Sub

Private Sub StartPython()
    On Error GoTo failed
    Bridge().RunPython START_PYTHON
    Exit Sub
failed:
    Application.StatusBar = False
    Tell "No se pudo iniciar Python: " & Err.Description & vbLf & "Ejecute en una terminal: peajes addin doctor"
End Sub

Private Function HasWorkbook() As Boolean
    HasWorkbook = Not ActiveWorkbook Is Nothing
    If Not HasWorkbook Then Tell "Abra un libro, o cree uno con «Nuevo libro». Si está en vista protegida, habilite la edición."
End Function

Private Function ChooseOutput(ByVal suggested As String) As Boolean
    Dim chosen As Variant
    #If Mac Then
        chosen = Application.GetSaveAsFilename(suggested & ".xlsx")
    #Else
        chosen = Application.GetSaveAsFilename(suggested & ".xlsx", "Libro de Excel (*.xlsx), *.xlsx")
    #End If
    If VarType(chosen) <> vbString Then Exit Function
    outputPath = chosen
    ChooseOutput = True
End Function

Private Function ShowSheet(ByVal title As String) As Boolean
    Dim sheet As Object
    Set sheet = FindSheet(ActiveWorkbook, title)
    If sheet Is Nothing Then Exit Function
    ShowSheet = True
    If Not PeajesShow(ActiveWorkbook.Name, sheet.Name) Then
        Tell "La hoja " & sheet.Name & " está oculta. Muéstrela con el botón derecho sobre las pestañas."
    End If
End Function

Private Sub Tell(ByVal message As String)
    MsgBox message, vbInformation, "Peajes"
End Sub
