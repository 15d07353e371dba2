Attribute VB_Name = "PeajesRunning"
' One button's Python at a time, and Excel put back as it was however that Python ends.
Option Explicit
Option Private Module

Private underWay As Boolean, calculationBefore As Long
' The workbook whose AutoSave is to be switched on again. Bound late, since older Excels lack the property.
Private suspendedBook As Object

' Every ribbon callback starts with this, before it asks or stores anything.
Public Function Busy() As Boolean
    If Not underWay Then Exit Function
    #If Mac Then
        If Not PythonIsAlive() Then
            CleanUp
            Tell "El cálculo anterior se interrumpió, y sus resultados pueden estar incompletos."
            Exit Function
        End If
    #End If
    Tell "Ya hay un cálculo en curso. Espere a que termine."
    Busy = True
End Function

Public Function IsUnderWay() As Boolean
    IsUnderWay = underWay
End Function

Public Sub RunStarting()
    calculationBefore = Application.Calculation
    Application.StatusBar = "Peajes: iniciando Python…"
    underWay = True
End Sub

' Windows has waited for Python. On Mac it is still running, unless it did not start.
Public Sub LaunchReturned()
    #If Mac Then
        If PythonIsAlive() Then Exit Sub
    #End If
    RunEnded
End Sub

' On Mac, Python runs the macro of this name when it ends. xlwings' own shows what Python printed.
Public Sub CleanUp()
    RunEnded
    Bridge().CleanUp
End Sub

Public Sub PeajesSuspendAutoSave(ByVal bookName As String)
    Dim target As Object
    Set target = Workbooks(bookName)
    If Not SavesItself(target) Then Exit Sub
    target.AutoSaveOn = False
    Set suspendedBook = target
End Sub

' If Excel refuses, the end of the run tries again and tells the user.
Public Sub PeajesResumeAutoSave()
    If suspendedBook Is Nothing Then Exit Sub
    On Error GoTo refused
    suspendedBook.AutoSaveOn = True
    Set suspendedBook = Nothing
refused:
End Sub

' Python restores all this itself, unless it was killed.
Private Sub RunEnded()
    If Not underWay Then Exit Sub
    underWay = False
    ' With no workbook open, Excel has no calculation mode.
    On Error Resume Next
    If Application.Calculation <> calculationBefore Then Application.Calculation = calculationBefore
    Application.ScreenUpdating = True
    Application.StatusBar = False
    PeajesResumeAutoSave
    If suspendedBook Is Nothing Then Exit Sub
    Set suspendedBook = Nothing
    Tell "No se ha podido reactivar el Autoguardado del libro. Actívelo de nuevo."
End Sub

Private Function SavesItself(ByVal target As Object) As Boolean
    On Error GoTo absent
    SavesItself = target.AutoSaveOn
absent:
End Function

#If Mac Then
Private Function PythonIsAlive() As Boolean
    Dim python As PeajesProcess
    Set python = New PeajesProcess
    PythonIsAlive = python.IsAlive()
End Function
#End If
