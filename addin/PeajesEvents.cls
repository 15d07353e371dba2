Attribute VB_Name = "PeajesEvents"
' Excel's application events, which only a class can receive.
Option Explicit

Public WithEvents Source As Application

Private Sub Source_AfterCalculate()
    RecalculationEnded
End Sub

Private Sub Source_SheetCalculate(ByVal Sh As Object)
    ForgetInputs
End Sub

Private Sub Source_SheetChange(ByVal Sh As Object, ByVal Target As Range)
    ForgetInputs
End Sub

Private Sub Source_WorkbookActivate(ByVal Wb As Workbook)
    DescribeFunctions
End Sub
