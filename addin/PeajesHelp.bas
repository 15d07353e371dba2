Attribute VB_Name = "PeajesHelp"
' What "Insertar función" says of each function and argument.
Option Explicit
Option Private Module

Private hasHelp As Boolean, triedUnhidden As Boolean

' Excel refuses this while no workbook is open, so it is tried again whenever one is activated.
Public Sub DescribeFunctions()
    If hasHelp Then Exit Sub
    DescribeEach
    If Not (hasHelp Or triedUnhidden Or ActiveWorkbook Is Nothing) Then DescribeUnhidden
    ThisWorkbook.Saved = True
End Sub

' Excel may also refuse to edit the macros of a hidden workbook, which an add-in is. It flickers, so only once.
Private Sub DescribeUnhidden()
    Dim wasActive As Object
    triedUnhidden = True
    Set wasActive = ActiveWorkbook
    On Error Resume Next
    ThisWorkbook.IsAddin = False
    DescribeEach
    ThisWorkbook.IsAddin = True
    wasActive.Activate
End Sub

Private Sub DescribeEach()
    Dim scenario As String
    On Error GoTo notYet
    scenario = "Opcional. Nombre del escenario; si se omite, la media ponderada por horas."
    Describe "PARTICIPACION", "Parte de un nudo en el flujo entre i y j, con los tramos paralelos juntos.", Array( _
        "Un extremo del tramo.", "El otro extremo; el orden no importa.", "El nudo cuya parte se busca.", _
        "Opcional. «demanda» (predeterminado) o «generacion».", scenario, "Opcional. «%» (predeterminado) o «MW».")
    Describe "FLUJO", "Flujo en MW de i a j, con los tramos paralelos juntos.", Array( _
        "El nudo de salida.", "El nudo de llegada.", scenario)
    Describe "PRECIO_NUDO", "Precio de la energía en un nudo, por MWh.", Array("El nudo.", scenario)
    Describe "PEAJE", "Cargo que paga un agente.", Array( _
        "El agente, tal como figura en Resp_Peajes.", "Opcional. Un mes, de «Ene» a «Dic»; si se omite, todo el año.", _
        "Opcional. Método de reparto; si se omite, el de Parametros.", _
        "Opcional. «generacion» o «demanda»; si se omite, la suma de ambos.")
    Describe "ANUALIDAD", "Pago anual que recupera una inversión, más su operación y mantenimiento.", Array( _
        "Valor nuevo de reemplazo.", "Tasa de descuento, como 12 %.", "Vida útil, en años.", _
        "Opcional. Operación y mantenimiento anual, como parte del VNR.")
    hasHelp = True
notYet:
End Sub

Public Function FunctionsAreDescribed() As Boolean
    DescribeFunctions
    FunctionsAreDescribed = hasHelp
End Function

Private Sub Describe(ByVal functionName As String, ByVal summary As String, ByVal arguments As Variant)
    ' Bound late, so that an Excel without ArgumentDescriptions still compiles the add-in.
    Dim host As Object
    Set host = Application
    host.MacroOptions Macro:="'" & ThisWorkbook.Name & "'!" & functionName, Description:=summary, _
        Category:="Peajes", ArgumentDescriptions:=arguments
End Sub
