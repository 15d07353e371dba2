Attribute VB_Name = "PeajesProcess"
' A button's Python on Mac, which Excel's sandbox cannot see. As a class, no cell or shape can call it.
Option Explicit

' Without its script no Python has started.
Public Function IsAlive() As Boolean
    On Error GoTo noScript
    #If Mac Then
        IsAlive = AppleScriptTask("peajes.applescript", "PythonIsAlive", "") = "yes"
    #Else
        IsAlive = False
    #End If
noScript:
End Function
