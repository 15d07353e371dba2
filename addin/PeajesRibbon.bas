Attribute VB_Name = "PeajesRibbon"
' The ribbon's callbacks. They gather what a button needs; Python does the work.
Option Explicit
Option Private Module

' Constant, so that no name or path ever reaches a command line: Python asks for them with PeajesRequest.
Private Const START_PYTHON As String = "import peajes.addin.buttons as buttons; buttons.main()"
Private Const PERMISSION_DENIED As Long = 70
Private Const ACCESS_DENIED As Long = -2147024891

Private pressed As String, bookName As String, sourcePath As String, outputPath As String, formulaCheck As String
Private agentName As String, externalAreas As String, lengthUnit As String, chosenMonths As String
Private quotedPower As String, quotedSide As String, quotedFactor As String, quotedNodes As String
Private leastVoltage As String, wantsMap As String, sweptName As String, sweptValues As String

Public Sub PeajesOnCalculate(control As IRibbonControl)
    If Busy() Then Exit Sub
    If HasWorkbook() Then Launch control.Tag
End Sub

Public Sub PeajesOnNew(control As IRibbonControl)
    If Busy() Then Exit Sub
    If ChooseOutput(control.Tag) Then Launch control.Tag
End Sub

Public Sub PeajesOnReduce(control As IRibbonControl)
    If Busy() Then Exit Sub
    If Not HasWorkbook() Then Exit Sub
    If ChooseOutput("escenarios_tipicos") Then Launch control.Tag
End Sub

Public Sub PeajesOnImport(control As IRibbonControl)
    If Busy() Then Exit Sub
    If Not ChooseSources(True, "¿Quiere añadir otro archivo de la misma red, como otro escenario?") Then Exit Sub
    externalAreas = ""
    lengthUnit = ""
    If HasSource(".raw") Or HasSource(".rawx") Or HasSource(".pwf") Or control.Tag <> "importar" Then
        externalAreas = InputBox("¿Qué áreas son países vecinos, o equivalentes de ellos? Escriba sus números o " & _
            "sus nombres, separados por punto y coma. Déjelo en blanco si no hay ninguna.", "Peajes")
    End If
    If HasSource(".raw") Or HasSource(".rawx") Then
        lengthUnit = InputBox("PSS/E no dice la unidad de las longitudes. Escriba km o mi, o déjelo en blanco " & _
            "para no usarlas.", "Peajes", "km")
    End If
    If ChooseOutput("importado") Then Launch control.Tag
End Sub

Public Sub PeajesOnUpdate(control As IRibbonControl)
    If Busy() Then Exit Sub
    If Not HasWorkbook() Then Exit Sub
    If Not IsSavedNow("Se actualiza el libro tal como está guardado.") Then Exit Sub
    If Not ChooseSources(True, "¿Quiere añadir otro archivo de la misma red, como otro escenario?") Then Exit Sub
    If ChooseCopy("actualizado") Then Launch control.Tag
End Sub

Public Sub PeajesOnFreeze(control As IRibbonControl)
    If Busy() Then Exit Sub
    If Not HasWorkbook() Then Exit Sub
    If Not IsSavedNow("Se copia el libro tal como está guardado.") Then Exit Sub
    If ChooseCopy("para_enviar") Then Launch control.Tag
End Sub

Public Sub PeajesOnStatement(control As IRibbonControl)
    If Busy() Then Exit Sub
    If Not HasWorkbook() Then Exit Sub
    agentName = InputBox("¿De qué agente? Escriba su nombre como figura en Resp_Peajes.", "Peajes", SelectedText())
    If agentName = "" Then Exit Sub
    If ChooseOutput("estado_de_cuenta") Then Launch control.Tag
End Sub

Public Sub PeajesOnStatements(control As IRibbonControl)
    If Busy() Then Exit Sub
    If Not HasWorkbook() Then Exit Sub
    If ChoosePath("estados_de_cuenta", "Carpeta nueva (*.*), *.*") Then Launch control.Tag
End Sub

Public Sub PeajesOnSettle(control As IRibbonControl)
    Dim answer As Long
    If Busy() Then Exit Sub
    If Not HasWorkbook() Then Exit Sub
    If Not ChooseMonths("¿Qué mes? Escríbalo como 2025-01. Si son varios, sepárelos con punto y coma.") Then Exit Sub
    sourcePath = ""
    answer = MsgBox("¿Tiene archivos de medidas o de correcciones? Si no, se usan las lecturas ya guardadas " & _
        "y las del libro.", vbYesNoCancel + vbQuestion, "Peajes")
    If answer = vbCancel Then Exit Sub
    If answer = vbYes Then
        If Not ChooseSources(True, "¿Quiere añadir otro archivo de medidas?") Then Exit Sub
    End If
    Launch control.Tag
End Sub

Public Sub PeajesOnMonthStatements(control As IRibbonControl)
    If Busy() Then Exit Sub
    If Not HasWorkbook() Then Exit Sub
    If Not ChooseMonths("¿De qué mes ya liquidado? Escríbalo como 2025-01.") Then Exit Sub
    If ChoosePath("estados_del_mes", "Carpeta nueva (*.*), *.*") Then Launch control.Tag
End Sub

Public Sub PeajesOnCompare(control As IRibbonControl)
    If Busy() Then Exit Sub
    If Not HasWorkbook() Then Exit Sub
    If Not ChooseSources(False, "") Then Exit Sub
    If ChooseOutput("comparacion") Then Launch control.Tag
End Sub

Public Sub PeajesOnMap(control As IRibbonControl)
    If Busy() Then Exit Sub
    If Not HasWorkbook() Then Exit Sub
    If ChoosePath("mapa.html", "Página web (*.html), *.html") Then Launch control.Tag
End Sub

Public Sub PeajesOnQuote(control As IRibbonControl)
    Dim answer As Long
    If Busy() Then Exit Sub
    If Not HasWorkbook() Then Exit Sub
    answer = MsgBox("¿Es una central? Si es un consumidor, pulse No.", vbYesNoCancel + vbQuestion, "Peajes")
    If answer = vbCancel Then Exit Sub
    quotedSide = IIf(answer = vbYes, "generacion", "demanda")
    If Not Answered("¿De cuántos MW?", quotedPower, "") Then Exit Sub
    If Not Answered("¿Con qué factor de planta o de carga? Escríbalo como 35 %.", quotedFactor, "100 %") Then Exit Sub
    If Not Answered("¿En qué nudos? Escriba sus números o sus nombres, separados por punto y coma. " & _
        "Para cotizar en todos, escriba *.", quotedNodes, "*") Then Exit Sub
    If Trim(quotedNodes) = "*" Then
        If Not Answered("¿Desde qué tensión, en kV? Con 0 se cotizan todos.", leastVoltage, "0") Then Exit Sub
    End If
    answer = MsgBox("¿Quiere además un mapa con la cotización?", vbYesNoCancel + vbQuestion, "Peajes")
    If answer = vbCancel Then Exit Sub
    wantsMap = IIf(answer = vbYes, "yes", "")
    If ChooseOutput("cotizacion") Then Launch control.Tag
End Sub

Public Sub PeajesOnSweep(control As IRibbonControl)
    If Busy() Then Exit Sub
    If Not HasWorkbook() Then Exit Sub
    If Not Answered("¿Qué parámetro? Escriba su nombre como figura en Parametros.", sweptName, "Peso_generacion") Then Exit Sub
    If Not Answered("¿Con qué valores? Sepárelos con punto y coma, como 0 %; 25 %; 50 %.", sweptValues, "") Then Exit Sub
    If ChooseOutput("barrido") Then Launch control.Tag
End Sub

Public Sub PeajesOnReport(control As IRibbonControl)
    If Busy() Then Exit Sub
    If Not HasWorkbook() Then Exit Sub
    If ChoosePath("informe.docx", "Documento de Word (*.docx), *.docx") Then Launch control.Tag
End Sub

Public Sub PeajesOnDiagnose(control As IRibbonControl)
    If Busy() Then Exit Sub
    ' The trial formula needs a workbook.
    If ActiveWorkbook Is Nothing Then Workbooks.Add
    formulaCheck = FormulaFault()
    Launch control.Tag
End Sub

Public Sub PeajesOnGoTo(control As IRibbonControl)
    If Busy() Then Exit Sub
    If HasWorkbook() Then GoToSheet ActiveWorkbook, control.Tag
End Sub

Public Sub PeajesOnHelp(control As IRibbonControl)
    If Busy() Then Exit Sub
    If Not ActiveWorkbook Is Nothing Then
        If Not FindSheet(ActiveWorkbook, "Ayuda") Is Nothing Then GoToSheet ActiveWorkbook, "Ayuda"
    End If
    Tell "1. Pulse «Nuevo libro» o «Ejemplo»." & vbLf & _
        "2. Escriba la red en Nudos, Grupos y Tramos. La hoja Ayuda explica cada columna, y «Otras hojas» muestra o añade las opcionales." & vbLf & _
        "3. Pulse «Ejecutar todo» y lea Resp_Resumen. Las hojas de resultados aparecen al llenarse." & vbLf & _
        "4. Elija un agente o un tramo en «Consulta» para ver sus cifras." & vbLf & _
        "5. Para quien no tiene el complemento, pulse «Copia para enviar»." & vbLf & vbLf & _
        "Fórmulas: PARTICIPACION, FLUJO, PRECIO_NUDO, PEAJE y ANUALIDAD. " & _
        "Búsquelas en «Insertar función», categoría Peajes." & vbLf & _
        "En Mac, y en los casos grandes, muestran los resultados de la última ejecución."
End Sub

' What the last button asked for, and what this add-in can do.
Public Function PeajesRequest(ByVal item As String) As String
    Select Case item
        Case "gateway": PeajesRequest = "yes"
        Case "action": PeajesRequest = pressed
        Case "book": PeajesRequest = bookName
        Case "source": PeajesRequest = sourcePath
        Case "output": PeajesRequest = outputPath
        Case "agent": PeajesRequest = agentName
        Case "external": PeajesRequest = externalAreas
        Case "length": PeajesRequest = lengthUnit
        Case "month": PeajesRequest = chosenMonths
        Case "mw": PeajesRequest = quotedPower
        Case "side": PeajesRequest = quotedSide
        Case "factor": PeajesRequest = quotedFactor
        Case "nodes": PeajesRequest = quotedNodes
        Case "kv": PeajesRequest = leastVoltage
        Case "map": PeajesRequest = wantsMap
        Case "parameter": PeajesRequest = sweptName
        Case "values": PeajesRequest = sweptValues
        Case "formulas": PeajesRequest = formulaCheck
        Case "described": PeajesRequest = IIf(FunctionsAreDescribed(), "yes", "")
        Case "excel": PeajesRequest = Application.Version & ", " & Application.OperatingSystem
    End Select
    #If Mac Then
        If item = "mac" Then PeajesRequest = "yes"
    #Else
        ' Only here, since AppleScript may not carry so long a text to a macro.
        If item = "batches" Then PeajesRequest = "yes"
    #End If
End Function

Private Sub Launch(ByVal action As String)
    If Not IsInstalled() Then
        Tell "El complemento no encuentra Python. Cierre Excel y abra de nuevo el instalador, o ejecute en una terminal: peajes addin install"
        Exit Sub
    End If
    ' Python reaches Excel through a workbook's window.
    If ActiveWorkbook Is Nothing Then Workbooks.Add
    pressed = action
    bookName = ActiveWorkbook.Name
    RunStarting
    StartPython
    LaunchReturned
End Sub

Private Sub StartPython()
    On Error GoTo failed
    Bridge().RunPython START_PYTHON
    Exit Sub
failed:
    If Err.Number = PERMISSION_DENIED Or Err.Number = ACCESS_DENIED Then
        Tell "Windows no deja que Excel inicie Python. Suele ser la regla de Microsoft Defender que impide a Office " & _
            "crear procesos secundarios: pida una exclusión a su servicio de informática. " & _
            "Entretanto, «peajes run» calcula el libro sin Excel."
    Else
        Tell "No se pudo iniciar Python: " & Err.Description & vbLf & "Ejecute en una terminal: peajes addin doctor"
    End If
End Sub

Private Function HasWorkbook() As Boolean
    HasWorkbook = Not ActiveWorkbook Is Nothing
    If Not HasWorkbook Then Tell "Abra un libro, o cree uno con «Nuevo libro». Si está en vista protegida, habilite la edición."
End Function

' For a button whose Python reads the file, which lacks whatever was typed since it was saved.
Private Function IsSavedNow(ByVal reason As String) As Boolean
    If Not ActiveWorkbook.Saved Then
        If MsgBox(reason & " ¿Quiere guardarlo ahora y seguir?", vbYesNo + vbQuestion, "Peajes") <> vbYes Then Exit Function
        On Error Resume Next
        ActiveWorkbook.Save
        On Error GoTo 0
    End If
    IsSavedNow = ActiveWorkbook.Saved
    If Not IsSavedNow Then Tell "No se ha podido guardar el libro. Guárdelo con otro nombre y repita."
End Function

Private Function ChooseMonths(ByVal question As String) As Boolean
    chosenMonths = InputBox(question, "Peajes", chosenMonths)
    ChooseMonths = chosenMonths <> ""
End Function

' Offers the last answer again. An empty one is how InputBox says Cancel.
Private Function Answered(ByVal question As String, ByRef kept As String, ByVal usual As String) As Boolean
    Dim typed As String
    typed = InputBox(question, "Peajes", IIf(kept = "", usual, kept))
    Answered = Trim(typed) <> ""
    If Answered Then kept = typed
End Function

Private Function ChooseOutput(ByVal suggested As String) As Boolean
    ChooseOutput = ChoosePath(suggested & ".xlsx", "Libro de Excel (*.xlsx), *.xlsx")
End Function

' A copy of the workbook keeps its macros, and so its extension.
Private Function ChooseCopy(ByVal suggested As String) As Boolean
    Dim extension As String
    extension = IIf(LCase(Right(ActiveWorkbook.Name, 5)) = ".xlsm", ".xlsm", ".xlsx")
    ChooseCopy = ChoosePath(suggested & extension, "Libro de Excel (*" & extension & "), *" & extension)
End Function

Private Function ChoosePath(ByVal suggested As String, ByVal kinds As String) As Boolean
    Dim chosen As Variant
    #If Mac Then
        chosen = Application.GetSaveAsFilename(suggested)
    #Else
        chosen = Application.GetSaveAsFilename(suggested, kinds)
    #End If
    If VarType(chosen) <> vbString Then Exit Function
    outputPath = chosen
    ChoosePath = True
End Function

' Leaves one path on each line of sourcePath.
Private Function ChooseSources(ByVal several As Boolean, ByVal askForMore As String) As Boolean
    Dim chosen As Variant
    sourcePath = ""
    #If Mac Then
        ' Its dialog takes neither a filter nor several files.
        Do
            chosen = Application.GetOpenFilename()
            AddSources chosen
            If Not several Or VarType(chosen) <> vbString Then Exit Do
        Loop While MsgBox(askForMore, vbYesNo, "Peajes") = vbYes
    #Else
        chosen = Application.GetOpenFilename("Todos los archivos (*.*), *.*", 1, "Peajes", "", several)
        AddSources chosen
    #End If
    ChooseSources = sourcePath <> ""
End Function

Private Sub AddSources(ByVal chosen As Variant)
    Dim path As Variant
    If VarType(chosen) = vbString Then chosen = Array(chosen)
    If Not IsArray(chosen) Then Exit Sub
    For Each path In chosen
        sourcePath = sourcePath & IIf(sourcePath = "", "", vbLf) & path
    Next path
End Sub

Private Function HasSource(ByVal extension As String) As Boolean
    HasSource = InStr(LCase(sourcePath) & vbLf, extension & vbLf) > 0
End Function

' A chart sheet has no cell, and a cell may hold an error.
Private Function SelectedText() As String
    On Error Resume Next
    SelectedText = CStr(ActiveCell.Value)
End Function

Public Sub Tell(ByVal message As String)
    MsgBox message, vbInformation, "Peajes"
End Sub
