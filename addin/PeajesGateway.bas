Attribute VB_Name = "PeajesGateway"
' The one macro that Python calls. An error that left it would open Excel's own dialog, and never reach Python.
Option Explicit
Option Private Module

' The answers that peajes.addin.session turns into exceptions.
Private Const FAILED_MARK As String = "#PEAJES-FAILED "
Private Const MISSING_MARK As String = "#PEAJES-MISSING"

' Each is called by its own name, since an error does not come back through a call by a name in a text.
Public Function PeajesAttempt(ByVal macro As String, Optional ByVal a As Variant, Optional ByVal b As Variant, Optional ByVal c As Variant, Optional ByVal d As Variant, Optional ByVal e As Variant, Optional ByVal f As Variant) As Variant
    On Error GoTo failed
    PeajesAttempt = ""
    Select Case macro
        Case "PeajesRequest": PeajesAttempt = PeajesRequest(a)
        Case "PeajesExtent": PeajesAttempt = PeajesExtent(a, b)
        Case "PeajesMarks": PeajesAttempt = PeajesMarks(a, b, c)
        Case "PeajesNames": PeajesAttempt = PeajesNames(a)
        Case "PeajesSpills": PeajesAttempt = PeajesSpills(a, b)
        Case "PeajesObstacle": PeajesAttempt = PeajesObstacle(a, b)
        Case "PeajesShow": PeajesAttempt = PeajesShow(a, b)
        Case "PeajesUnfilter": PeajesUnfilter a, b
        Case "PeajesFormat": PeajesFormat a, b, c
        Case "PeajesNumberFormat": PeajesNumberFormat a, b, c, d
        Case "PeajesIndent": PeajesIndent a, b, c, d
        Case "PeajesFinishTable": PeajesFinishTable a, b, c
        Case "PeajesFinishPage": PeajesFinishPage a, b, c, d, e
        Case "PeajesFreeze": PeajesFreeze a, b, c
        Case "PeajesOffer": PeajesOffer a, b, c, d
        Case "PeajesPrinting": PeajesPrinting a, b, c, d, e, f
        Case "PeajesSuspendAutoSave": PeajesSuspendAutoSave a
        Case "PeajesResumeAutoSave": PeajesResumeAutoSave
        Case "CleanUp": CleanUp
        Case Else: PeajesAttempt = MISSING_MARK
    End Select
    Exit Function
failed:
    PeajesAttempt = FAILED_MARK & Err.Number & ": " & Err.Description
End Function
