Attribute VB_Name = "PeajesFormulas"
' The worksheet functions. Those that read the input sheets are volatile, since Excel cannot know that they do.
Option Explicit

Function PARTICIPACION(i, j, nudo, Optional lado, Optional escenario, Optional unidad)
    Application.Volatile
    PARTICIPACION = Answer("PARTICIPACION", Array(Plain(i), Plain(j), Plain(nudo), Plain(lado), Plain(escenario), Plain(unidad)))
End Function

Function FLUJO(i, j, Optional escenario)
    Application.Volatile
    FLUJO = Answer("FLUJO", Array(Plain(i), Plain(j), Plain(escenario)))
End Function

Function PRECIO_NUDO(nudo, Optional escenario)
    Application.Volatile
    PRECIO_NUDO = Answer("PRECIO_NUDO", Array(Plain(nudo), Plain(escenario)))
End Function

Function PEAJE(agente, Optional periodo, Optional metodo, Optional lado)
    Application.Volatile
    PEAJE = Answer("PEAJE", Array(Plain(agente), Plain(periodo), Plain(metodo), Plain(lado)))
End Function

Function ANUALIDAD(vnr, tasa, vida, Optional oym)
    ANUALIDAD = Answer("ANUALIDAD", Array(Plain(vnr), Plain(tasa), Plain(vida), Plain(oym)))
End Function

Private Function Plain(Optional argument)
    Dim cells As Object
    If IsMissing(argument) Then
        Plain = Empty
    ElseIf IsObject(argument) Then
        Set cells = argument
        Plain = cells.Value
    Else
        Plain = argument
    End If
End Function
